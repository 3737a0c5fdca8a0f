//! Folding ranges: declarations, proof steps and runs of comments.

use pyv_model::{Analysis, LineIndex, Span};
use pyv_syntax::ast::DeclarationKind;

/// It spans more than one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

pub fn folding_ranges(analysis: &Analysis) -> Vec<Fold> {
    let (text, syntax) = (analysis.text(), analysis.syntax());
    let lines = LineIndex::new(text);
    let code = syntax.declarations.iter().flat_map(|declaration| {
        let steps = if let DeclarationKind::Fbii(steps) = &declaration.kind { &steps[..] } else { &[] };
        std::iter::once(declaration.span).chain(steps.iter().map(|step| step.span))
    });
    let is_alone = |it: &Span| text[lines.line_span(lines.line(it.start)).start..it.start].trim().is_empty();
    let alone: Vec<Span> = syntax.comments.iter().copied().filter(is_alone).collect();
    let runs =
        alone.chunk_by(|a, b| lines.line(a.start) + 1 == lines.line(b.start)).map(|run| run[0].to(run[run.len() - 1]));
    let mut folds: Vec<Fold> = (code.map(|span| Fold { span, is_comment: false }))
        .chain(runs.map(|span| Fold { span, is_comment: true }))
        .filter(|fold| lines.line(fold.span.start) < lines.line(fold.span.end))
        .collect();
    folds.sort_by_key(|fold| fold.span.start);
    folds
}
