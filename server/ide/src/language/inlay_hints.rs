//! Inlay hints for inferred sorts.

use std::collections::BTreeMap;

use pyv_model::names::{Variable, VariableKind};
use pyv_model::{Analysis, Span};

use super::{cursor, describe};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: usize,
    pub label: String,
    /// Putting the label into the text at its offset keeps the meaning.
    pub is_insertable: bool,
}

/// A sort after each binder that has none, and before each formula the quantifier that its capitals imply.
pub fn inlay_hints(analysis: &Analysis, within: Span) -> Vec<InlayHint> {
    let mut hints = Vec::new();
    let mut implicit: BTreeMap<Span, Vec<&Variable>> = BTreeMap::new();
    for variable in analysis.variables().iter().filter(|it| !it.is_annotated && !it.name.is_empty()) {
        let gap = if matches!(variable.kind, VariableKind::Forall | VariableKind::Exists) { "" } else { " " };
        match (variable.kind, variable.sort) {
            (VariableKind::Implicit, _) => implicit.entry(variable.scope).or_default().push(variable),
            (_, Some(sort)) => {
                let label = format!(":{gap}{}", analysis.sort_name(sort));
                hints.push(InlayHint { offset: variable.span.end, label, is_insertable: true });
            }
            _ => {}
        }
    }
    let formulas: Vec<Span> =
        analysis.syntax().declarations.iter().flat_map(|it| it.expressions()).map(|it| it.span).collect();
    for variables in implicit.values().filter(|it| it.iter().all(|variable| variable.sort.is_some())) {
        let first = variables[0].span;
        let Some(formula) = formulas.get(formulas.partition_point(|it| it.end < first.end)) else { continue };
        let binders: Vec<String> =
            variables.iter().map(|it| format!("{}:{}", it.name, describe::sort_text(analysis, it.sort))).collect();
        // A formula on lines of its own gets the hint on the line above, so that its lines stay aligned.
        let starts_line = cursor::tokens_in(analysis, *formula).first().is_some_and(|it| it.starts_line);
        let above = cursor::tokens_before(analysis, formula.start).last().filter(|_| starts_line);
        let (offset, label) = match above {
            Some(token) => (token.span.end, format!(" forall {}.", binders.join(", "))),
            None => (formula.start, format!("forall {}. ", binders.join(", "))),
        };
        let is_apart =
            above.is_some() || !analysis.text()[..offset].ends_with(|it: char| it.is_alphanumeric() || it == '_');
        hints.push(InlayHint { offset, label, is_insertable: is_apart });
    }
    hints.retain(|hint| within.touches(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}
