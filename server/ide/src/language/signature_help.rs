//! The signature of the call around the cursor.

use pyv_model::{Analysis, Span};

use super::{cursor, describe};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignatureHelp {
    pub label: String,
    /// Where each parameter is in the label.
    pub parameters: Vec<Span>,
    /// Past the last parameter if the call has too many arguments.
    pub active: usize,
    /// Plain text.
    pub documentation: Option<String>,
}

pub fn signature_help(analysis: &Analysis, offset: usize) -> Option<SignatureHelp> {
    let (id, active) = cursor::open_call(analysis, cursor::tokens_before(analysis, offset))?;
    let global = &analysis.globals()[id];
    let (label, parameters) = describe::signature(analysis, global);
    Some(SignatureHelp {
        label,
        parameters,
        active,
        documentation: describe::documentation(analysis, global.declaration),
    })
}
