//! Go to definition, find references, and highlights.

use pyv_model::names::Access;
use pyv_model::{Analysis, Span};

use super::{cursor, describe};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub span: Span,
    pub is_declaration: bool,
    /// In a `modifies` clause, or read in the next state.
    pub is_write: bool,
}

pub fn definition(analysis: &Analysis, offset: usize) -> Option<Span> {
    cursor::occurrence_at(analysis, offset).map(|it| describe::place(analysis, it.target))
}

pub fn references(analysis: &Analysis, offset: usize) -> Vec<Reference> {
    let target = cursor::occurrence_at(analysis, offset).map(|it| it.target);
    (cursor::occurrences(analysis).into_iter().filter(|it| Some(it.target) == target))
        .map(|it| Reference {
            span: it.span,
            is_declaration: it.access == Access::Declare,
            is_write: matches!(it.access, Access::Modify | Access::ReadNext),
        })
        .collect()
}
