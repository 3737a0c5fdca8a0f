//! The text of a model: its encoding, its typed syntax tree, and the formatter.
//!
//! This crate knows neither what a name refers to nor what sort it has.

mod diagnostic;
mod encoding;
pub mod limits;
mod lines;
mod span;

pub use diagnostic::{Diagnostic, Fix, Related, Severity};
pub use encoding::{DecodeError, Decoded, decode};
pub use lines::{LineIndex, Position, line_ending};
pub use span::{Span, TextEdit, apply_edits};
