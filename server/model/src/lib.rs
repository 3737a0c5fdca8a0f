//! Names and sorts: from the text of a model to a transition system and diagnostics.

mod model;

pub use model::{
    Call, Component, ComponentKind, Direction, FbiiProof, FbiiStep, Formula, Model, Place, Places, Prophecy, Theorem,
    TraceQuery,
};
pub use pyv_syntax::limits::MAX_FILE_BYTES;
pub use pyv_syntax::{
    DecodeError, Decoded, Diagnostic, Fix, LineIndex, Position, Related, Severity, Span, TextEdit, apply_edits, decode,
    line_ending,
};
