//! What the passes find besides the model: diagnostics, and what each name refers to.

use pyv_syntax::limits::MAX_ERRORS;
use pyv_syntax::{Diagnostic, Span, nearest};
use rustc_hash::FxHashSet;

use crate::syntax::unsupported;

/// Past this many names, a misspelt one gets no suggestion.
const MAX_COMPARED: usize = 2000;

/// A name in the text, and the one that declares what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Occurrence {
    pub span: Span,
    pub declaration: Span,
}

#[derive(Default)]
pub(crate) struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub occurrences: Vec<Occurrence>,
    pub errors: usize,
    /// A module's text is read once for each instance, but has each fault once.
    seen: FxHashSet<(Span, &'static str)>,
}

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.errors <= MAX_ERRORS && self.seen.insert((diagnostic.span, diagnostic.code)) {
            self.errors += usize::from(diagnostic.is_error());
            self.diagnostics.push(diagnostic);
        }
    }

    /// Always `None`, for the caller to return.
    pub fn error<T>(&mut self, code: &'static str, span: Span, message: impl Into<String>) -> Option<T> {
        self.push(Diagnostic::error(code, span, message));
        None
    }

    pub fn refuse<T>(&mut self, span: Span, what: &str) -> Option<T> {
        self.push(unsupported(span, what));
        None
    }

    pub fn unknown<'a, T>(
        &mut self,
        noun: &str,
        name: &str,
        span: Span,
        known: impl Iterator<Item = &'a str>,
    ) -> Option<T> {
        if self.errors <= MAX_ERRORS && !self.seen.contains(&(span, "unknown-name")) {
            let suggestion = nearest(name, known.take(MAX_COMPARED)).filter(|it| *it != name);
            self.push(
                Diagnostic::error("unknown-name", span, format!("unknown {noun} `{name}`")).with_suggestion(suggestion),
            );
        }
        None
    }

    pub fn occurs(&mut self, span: Span, declaration: Span) {
        self.occurrences.push(Occurrence { span, declaration });
    }
}
