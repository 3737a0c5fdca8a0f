//! The built binary, end to end.

mod lsp;
pub mod support;
