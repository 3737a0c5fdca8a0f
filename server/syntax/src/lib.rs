//! The text of a model: its encoding, its typed syntax tree, and the formatter.
//!
//! This crate knows neither what a name refers to nor what sort it has.

pub mod ast;
mod borrowed;
mod diagnostic;
mod encoding;
mod foreign;
mod format;
pub mod limits;
mod lines;
mod lower;
mod parse;
mod span;
mod suggest;
pub mod token;

pub use diagnostic::{Diagnostic, Fix, Related, Severity};
pub use encoding::{DecodeError, Decoded, decode};
pub use format::{format, format_lenient};
pub use lines::{LineIndex, Position, line_ending};
pub use parse::{Stop, first_error, parse, parse_among, reparse};
pub use span::{Span, TextEdit, apply_edits};
pub use suggest::nearest;
use token::Token;
