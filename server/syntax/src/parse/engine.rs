//! Runs tree-sitter on one declaration, and gives up at its first error.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use tree_sitter::{Language, LogType, ParseOptions, ParseState, Parser, Tree};

use crate::token::{ANNOTATION, INTEGER, NAME, Token};

pub(crate) struct Engine {
    parser: Parser,
    language: Language,
}

/// The first token that no valid text could go on with.
pub(crate) struct Failure {
    /// The number of tokens, if it is the end that comes too soon.
    pub index: usize,
    /// The kinds of token that the parser could take there. A few may fit only in a similar place.
    pub expected: Vec<String>,
}

/// The end of the last token that a valid text could have. Rows and bytes count from 0, and only `\n` ends a row.
pub struct Stop {
    pub row: usize,
    pub column: usize,
    /// The kinds of token that the parser could take there.
    pub expected: Vec<String>,
}

/// Where a text first goes wrong, in a grammar that has no conflicts.
pub fn first_error(language: Language, text: &str) -> Option<Stop> {
    Engine::of(language).stop(text)
}

impl Failure {
    pub fn expects(&self, kind: &str) -> bool {
        self.expected.iter().any(|it| it == kind)
    }
}

/// A text with token `i` alone on row `i + 1`, so that tokens can be changed and still be traced to their places.
pub(crate) fn rows(text: &str, tokens: &[Token]) -> String {
    let mut rows = String::new();
    for token in tokens {
        let written = &text[token.span.range()];
        rows.push('\n');
        rows.push_str(match token.kind {
            NAME if written.is_empty() || !written.is_ascii() => "_",
            NAME | INTEGER | ANNOTATION => written,
            kind => kind,
        });
    }
    rows
}

impl Engine {
    pub fn new() -> Self {
        Self::of(Language::new(tree_sitter_mypyvy::LANGUAGE))
    }

    fn of(language: Language) -> Self {
        let mut parser = Parser::new();
        parser.set_language(&language).expect("the grammar is generated for this version of tree-sitter");
        Self { parser, language }
    }

    /// The tree of a text that has no error. Tree-sitter's own recovery is slow on bad input, so it is cut short.
    pub fn parse(&mut self, text: &str) -> Option<Tree> {
        self.parse_until(text, || false)
    }

    fn parse_until(&mut self, text: &str, is_done: impl Fn() -> bool) -> Option<Tree> {
        let mut stop = |state: &ParseState| match state.has_error() || is_done() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        self.parser.reset();
        let tree =
            self.parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut stop)));
        tree.filter(|tree| !tree.root_node().has_error())
    }

    /// Where the parse of [`rows`] fails.
    pub fn locate(&mut self, rows: &str) -> Option<Failure> {
        self.stop(rows).map(|Stop { row, expected, .. }| Failure { index: row, expected })
    }

    /// This reads the parser's debug log, which is no API, so the tests below pin what we take from it. The API has only
    /// the tree after recovery. Its error and missing nodes bracket the place, and with its parse states they still
    /// point to the wrong token at times. It also needs the whole recovery, which [`Self::parse`] cuts short.
    fn stop(&mut self, text: &str) -> Option<Stop> {
        let found = Arc::new(OnceLock::new());
        let (writer, mut last_step) = (Arc::clone(&found), String::new());
        self.parser.set_logger(Some(Box::new(move |kind, message| {
            if kind == LogType::Parse && message.starts_with("process version") {
                message.clone_into(&mut last_step);
            } else if kind == LogType::Parse && message.starts_with("detect_error") {
                writer.get_or_init(|| last_step.clone());
            }
        })));
        self.parse_until(text, || found.get().is_some());
        self.parser.set_logger(None);
        let field = |name: &str| found.get()?.split(", ").find_map(|it| it.strip_prefix(name));
        let mut lookahead = self.language.lookahead_iterator(field("state:")?.parse().ok()?)?;
        Some(Stop {
            row: field("row:")?.parse().ok()?,
            column: field("col:")?.parse().ok()?,
            expected: lookahead.iter_names().map(String::from).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADVICE: &str = "tree-sitter's log has changed its form, and `Engine::stop` must follow";

    fn locate(words: &str) -> Failure {
        let rows: String = words.split(' ').map(|word| format!("\n{word}")).collect();
        Engine::new().locate(&rows).expect(ADVICE)
    }

    #[test]
    fn the_log_names_the_first_token_that_cannot_follow() {
        for (words, index) in [
            ("relation p", 0),
            ("mutable relation init", 2),
            ("invariant p q & r", 2),
            // The parser reduces before it notices this one.
            ("invariant p & q ) & r", 4),
            ("invariant p ) & q ) & r", 2),
            ("invariant p &", 3),
        ] {
            assert_eq!(locate(words).index, index, "{words}: {ADVICE}");
        }
    }

    #[test]
    fn the_log_names_the_state_before_that_token() {
        let mut expected = locate("transition t ( ) new").expected;
        expected.sort();
        assert_eq!(expected, ["=", "comment", "modifies"], "{ADVICE}");
    }
}
