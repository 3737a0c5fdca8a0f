//! Selection ranges: the token at the cursor, then each construct around it.

use pyv_model::{Analysis, Span};
use pyv_syntax::ast::DeclarationKind;

/// Innermost first. Each encloses the one before, and the last is the whole text.
pub fn selection_ranges(analysis: &Analysis, offset: usize) -> Vec<Span> {
    let syntax = analysis.syntax();
    let mut spans: Vec<Span> = syntax.comments.clone();
    for declaration in syntax.declarations.iter().filter(|it| it.span.touches(offset)) {
        spans.push(declaration.span);
        spans.extend(declaration.expressions().into_iter().flat_map(|it| it.descendants()).map(|it| it.span));
        match &declaration.kind {
            DeclarationKind::Definition(it) => {
                spans.push(it.clause);
                spans.extend(it.parameters.iter().map(|it| it.name.span.to(it.sort.as_ref().unwrap_or(&it.name).span)));
            }
            DeclarationKind::Trace { components, .. } => spans.extend(components.iter().map(|it| it.span)),
            DeclarationKind::Fbii(steps) => {
                spans.extend(steps.iter().flat_map(|step| step.items().map(|it| it.span).chain([step.span])));
            }
            _ => {}
        }
    }
    // Between two tokens, a word is the better start.
    let touched = syntax.tokens.iter().filter(|it| it.span.touches(offset));
    let word = touched.max_by_key(|it| it.is_keyword() || it.kind == pyv_syntax::token::NAME);
    spans.retain(|it| it.touches(offset) && word.is_none_or(|word| it.encloses(word.span)));
    spans.extend(word.map(|it| it.span).into_iter().chain([Span::new(0, analysis.text().len())]));
    spans.sort_by_key(|it| it.range().len());
    spans.dedup_by(|outer, inner| outer == inner || !outer.encloses(*inner));
    spans
}
