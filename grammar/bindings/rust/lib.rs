//! A [tree-sitter](https://tree-sitter.github.io) grammar for mypyvy models.

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_mypyvy() -> *const ();
}

// SAFETY: the tree-sitter generator wrote this function, as `from_raw` requires.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_mypyvy) };

/// The query for syntax highlighting.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");

/// The query for scopes and the variables in them.
pub const LOCALS_QUERY: &str = include_str!("../../queries/locals.scm");

#[cfg(test)]
mod tests;
