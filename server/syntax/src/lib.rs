//! The typed syntax tree, the formatter and the legacy rewrite.
