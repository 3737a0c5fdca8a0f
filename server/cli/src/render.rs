//! Diagnostics with the compiler look, and as JSON.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use itertools::Itertools;
use pyv_check::TraceView;
use pyv_model::{Diagnostic, Severity, Span};
use serde_json::{Value, json};

use crate::source::Source;

const WIDTH: usize = 120;

pub(crate) fn diagnostic(source: &Source, diagnostic: &Diagnostic) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Information | Severity::Hint => Level::NOTE,
    };
    // Only the lines in question are passed on, which keeps a long file with many errors quick.
    let whole = diagnostic
        .related
        .iter()
        .fold(diagnostic.span, |all, it| Span::new(all.start.min(it.span.start), all.end.max(it.span.end)));
    let (first, last) = (source.lines.line(whole.start), source.lines.line(whole.end));
    let start = source.lines.line_span(first).start;
    let text = &source.text()[start..source.lines.line_span(last).end];
    let text = if pyv_model::line_ending(source.text()) == "\r" { text.replace('\r', "\n") } else { text.into() };
    let within = |span: Span| (span.start - start).min(text.len())..(span.end - start).min(text.len());

    let related = diagnostic.related.iter().map(|it| AnnotationKind::Context.span(within(it.span)).label(&it.message));
    let snippet = Snippet::source(&text).path(source.name()).line_start(first);
    let snippet = snippet.annotation(AnnotationKind::Primary.span(within(diagnostic.span))).annotations(related);
    let report = level.primary_title(&diagnostic.message).id(diagnostic.code).element(snippet);
    Renderer::styled().term_width(WIDTH).render(&[report]) + "\n\n"
}

pub(crate) fn diagnostics(source: &Source, all: &[Diagnostic]) -> String {
    all.iter().map(|it| diagnostic(source, it)).collect()
}

/// An error that is about no place in a model.
pub(crate) fn unplaced(message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(message))]) + "\n"
}

/// `explanation` says what is false in the last state.
pub(crate) fn trace(heading: &str, trace: &TraceView, explanation: Option<&str>) -> String {
    let text = trace.to_string() + &explanation.map(|it| format!("Here {it}.")).unwrap_or_default();
    format!("{heading}:\n{}\n", text.lines().map(|line| format!("  {line}\n")).join(""))
}

pub(crate) fn diagnostics_json<'a>(source: &Source, all: impl IntoIterator<Item = &'a Diagnostic>) -> Value {
    let one = |diagnostic: &Diagnostic| {
        let (start, end) = (source.position(diagnostic.span.start), source.position(diagnostic.span.end));
        let related = diagnostic.related.iter().map(|it| {
            let at = source.position(it.span.start);
            json!({"line": at.line, "column": at.column, "message": it.message})
        });
        json!({
            "severity": diagnostic.severity, "code": diagnostic.code, "line": start.line, "column": start.column,
            "end_line": end.line, "end_column": end.column, "message": diagnostic.message,
            "related": related.collect::<Value>(),
        })
    };
    all.into_iter().map(one).collect()
}

/// An error about no place in a model is put at its start.
pub(crate) fn unplaced_json(code: &str, message: &str) -> Value {
    json!({
        "severity": Severity::Error, "code": code, "line": 1, "column": 1, "end_line": 1, "end_column": 1,
        "message": message, "related": [],
    })
}
