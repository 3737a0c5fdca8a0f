//! A [tree-sitter](https://tree-sitter.github.io) grammar for protocol models in Ivy.

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_ivy() -> *const ();
}

// SAFETY: the tree-sitter generator wrote this function, as `from_raw` requires.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_ivy) };

/// The query for syntax highlighting.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");

#[cfg(test)]
mod tests;
