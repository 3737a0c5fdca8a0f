//! The built binary, end to end.

mod cli;
mod corpus;
mod lsp;
pub mod support;
