//! The built binary, end to end.

mod cli;
mod corpus;
mod limits;
mod lsp;
pub mod support;
