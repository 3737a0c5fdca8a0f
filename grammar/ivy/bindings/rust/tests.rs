//! The freshness of the generated parser, and the query. The front end's tests are those of what it parses.

use sha2::{Digest, Sha256};

#[test]
fn the_generated_parser_is_fresh() {
    let (sums, grammar) = (include_str!("../../src/SHA256SUMS"), include_bytes!("../../grammar.js"));
    for (path, bytes) in [("grammar.js", &grammar[..]), ("src/parser.c", include_bytes!("../../src/parser.c"))] {
        let line = Sha256::digest(bytes).iter().map(|it| format!("{it:02x}")).collect::<String>() + "  " + path;
        assert!(sums.contains(&line), "{path} changed since the parser was generated: run grammar/generate.sh");
    }
}

#[test]
fn the_query_compiles() {
    let query = tree_sitter::Query::new(&super::LANGUAGE.into(), super::HIGHLIGHTS_QUERY).unwrap();
    assert!(query.capture_names().contains(&"keyword"));
}
