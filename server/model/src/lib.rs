//! Names and sorts: from the text of a model to a transition system and diagnostics.

mod analysis;
mod build;
mod check;
mod definitions;
pub mod digest;
mod expand;
mod fingerprint;
mod legacy;
mod model;
pub mod names;
mod report;
mod resolved;
mod roles;
mod scope;
mod unconstrained;

pub use analysis::{Analysis, analyze, migrate};
pub use fingerprint::{Fingerprint, Matching};
pub use model::{
    Call, Component, ComponentKind, Direction, FbiiProof, FbiiStep, Formula, Model, Place, Places, Prophecy, Theorem,
    TraceQuery,
};
pub use pyv_syntax::limits::MAX_FILE_BYTES;
pub use pyv_syntax::{
    DecodeError, Decoded, Diagnostic, Fix, LineIndex, Position, Related, Severity, Span, TextEdit, apply_edits, decode,
    format, format_lenient, line_ending,
};
pub use roles::{ClaimKind, ClaimRole, Roles};
