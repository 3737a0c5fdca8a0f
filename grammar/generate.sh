#!/bin/sh
# Regenerates each src/ from its grammar.js, and records what it was generated from so that the tests notice a stale parser.
# Needs Node and `cargo install tree-sitter-cli --version 0.27.1`.
set -eu
cd "$(dirname "$0")"
for grammar in . ivy; do
  (
    cd "$grammar"
    tree-sitter generate
    sha256sum grammar.js src/grammar.json src/node-types.json src/parser.c > src/SHA256SUMS
  )
done
