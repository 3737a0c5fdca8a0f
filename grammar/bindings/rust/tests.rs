//! The grammar's corpus, its queries, and the freshness of the generated parser.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator, Tree};

use super::{HIGHLIGHTS_QUERY, LANGUAGE};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files(directory: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let paths = fs::read_dir(root().join(directory)).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn parse(text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(&LANGUAGE.into()).unwrap();
    parser.parse(text, None).unwrap()
}

#[test]
fn the_generated_parser_is_fresh() {
    let sums = fs::read_to_string(root().join("src/SHA256SUMS")).unwrap();
    assert!(sums.contains("grammar.js") && sums.contains("parser.c"));
    for (recorded, path) in sums.lines().map(|line| line.split_once("  ").unwrap()) {
        let actual: String =
            Sha256::digest(fs::read(root().join(path)).unwrap()).iter().map(|it| format!("{it:02x}")).collect();
        assert_eq!(actual, recorded, "{path} changed since the parser was generated: run grammar/generate.sh");
    }
}

/// Reads the format of `tree-sitter test`.
#[test]
fn the_corpus_parses_as_recorded() {
    let (heading, divider) = ("=".repeat(80), "-".repeat(80));
    let mut cases = 0;
    for (_, text) in files("test/corpus") {
        let parts: Vec<&str> = text.split(&heading).skip(1).collect();
        for [title, case] in parts.as_chunks().0 {
            let (source, expected) = case.split_once(&divider).unwrap();
            let tree = parse(source);
            if title.contains(":error") {
                assert!(tree.root_node().has_error(), "{title}");
            } else {
                assert_eq!(
                    tree.root_node().to_sexp(),
                    expected.split_whitespace().collect::<Vec<_>>().join(" "),
                    "{title}"
                );
            }
            cases += 1;
        }
    }
    assert!(cases > 10);
}

#[test]
fn every_query_compiles() {
    for (path, text) in files("queries") {
        Query::new(&LANGUAGE.into(), &text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    }
}

#[test]
fn highlights_tell_names_apart() {
    let text = "transition go(n: node) modifies at new(at(N)) <-> n = 1 # moves";
    let (tree, query) = (parse(text), Query::new(&LANGUAGE.into(), HIGHLIGHTS_QUERY).unwrap());
    let mut cursor = QueryCursor::new();
    let mut matches = cursor.matches(&query, tree.root_node(), text.as_bytes());
    let mut found = Vec::new();
    while let Some(it) = matches.next() {
        let name = |index: u32| query.capture_names()[index as usize];
        found.extend(
            it.captures().iter().map(|capture| (capture.node.start_byte(), it.pattern_index, name(capture.index))),
        );
    }
    let winner = |word: &str| found.iter().filter(|it| it.0 == text.find(word).unwrap()).max().unwrap().2;
    assert_eq!(
        ["transition", "go", "n:", "node", "new", "at(", "N)", "<->", "n =", "1", "#"].map(winner).join(" "),
        "keyword function variable.parameter type function.builtin function.call constant operator variable constant.numeric comment"
    );
}
