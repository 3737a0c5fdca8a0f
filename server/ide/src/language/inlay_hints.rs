//! Inlay hints for inferred sorts.

use pyv_model::names::VariableKind;
use pyv_model::{Analysis, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: usize,
    pub label: String,
    /// Putting the label into the text at its offset keeps the meaning.
    pub is_insertable: bool,
}

/// A sort after each binder that has none, and after the first use of each implicit variable.
pub fn inlay_hints(analysis: &Analysis, within: Span) -> Vec<InlayHint> {
    let mut hints: Vec<InlayHint> = (analysis.variables().iter())
        .filter(|it| !it.is_annotated && !it.name.is_empty() && within.touches(it.span.end))
        .filter_map(|it| {
            let label = format!(": {}", analysis.sort_name(it.sort?));
            Some(InlayHint { offset: it.span.end, label, is_insertable: it.kind != VariableKind::Implicit })
        })
        .collect();
    hints.sort_by_key(|hint| hint.offset);
    hints
}
