//! What the passes find besides the model: diagnostics, variables, and where each name occurs.

use pyv_syntax::ast::Name;
use pyv_syntax::limits::MAX_ERRORS;
use pyv_syntax::{Diagnostic, Span, nearest};

use crate::names::{Access, Occurrence, Target, Variable};

#[derive(Default)]
pub(crate) struct Report {
    pub diagnostics: Vec<Diagnostic>,
    pub variables: Vec<Variable>,
    pub occurrences: Vec<Occurrence>,
    /// Globals and variables whose name is taken.
    pub misnamed: Vec<Target>,
    /// Counts those past the limit too.
    pub errors: usize,
    /// Set while checking a declaration with a syntax error, whose tree is only a guess.
    pub is_muted: bool,
    /// How many names have been compared with misspelt ones.
    compared: usize,
}

/// Past this many comparisons, a huge file with many errors gets no more suggestions.
const MAX_COMPARED: usize = 100_000;

impl Report {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_wanted = self.is_listening();
        self.errors += usize::from(diagnostic.is_error() && !self.is_muted);
        if is_wanted {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn occurs(&mut self, span: Span, target: Target, access: Access) {
        if span.start < span.end {
            self.occurrences.push(Occurrence { span, target, access });
        }
    }

    /// Whether an error would be shown, and so is worth a search for a suggestion.
    fn is_listening(&self) -> bool {
        !self.is_muted && self.errors <= MAX_ERRORS
    }

    pub fn unknown<'a>(&mut self, noun: &str, name: &Name, known: impl IntoIterator<Item = &'a str>) {
        let is_affordable = self.is_listening() && self.compared < MAX_COMPARED;
        let known = known.into_iter().inspect(|_| self.compared += 1);
        let suggestion = if is_affordable { nearest(&name.text, known) } else { None };
        let error = Diagnostic::error("unknown-name", name.span, format!("unknown {noun} `{}`", name.text));
        self.push(error.with_suggestion(suggestion));
    }

    /// The diagnostics by position, with a last word if there are too many.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_by_key(|it| it.span);
        let excess = diagnostics.iter().enumerate().filter(|(_, it)| it.is_error()).nth(MAX_ERRORS);
        if let Some((index, span)) = excess.map(|(index, it)| (index, it.span)) {
            diagnostics.truncate(index);
            let message = format!("more than {MAX_ERRORS} errors; the rest are not shown");
            diagnostics.push(Diagnostic::error("limit", span, message));
        }
        diagnostics
    }
}
