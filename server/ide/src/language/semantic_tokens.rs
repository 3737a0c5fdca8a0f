//! What each name is, for highlighting beyond what a grammar can tell.

use pyv_logic::Mutability;
use pyv_model::names::{Access, Target};
use pyv_model::{Analysis, Span};

use super::cursor;
use super::describe::{self, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub span: Span,
    pub kind: Kind,
    pub is_declaration: bool,
    pub is_immutable: bool,
    pub is_next_state: bool,
}

/// In order, and never overlapping.
pub fn semantic_tokens(analysis: &Analysis) -> Vec<SemanticToken> {
    let is_immutable = |target: Target| match target {
        Target::Global(id) => matches!(analysis.globals()[id].kind.symbol(), Some((_, Mutability::Immutable))),
        _ => false,
    };
    (cursor::occurrences(analysis).into_iter())
        .map(|it| SemanticToken {
            span: it.span,
            kind: describe::kind(analysis, it.target),
            is_declaration: it.access == Access::Declare,
            is_immutable: is_immutable(it.target),
            is_next_state: it.access == Access::ReadNext,
        })
        .collect()
}
