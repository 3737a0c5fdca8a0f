//! The front end's entry point.

use std::sync::Arc;

use itertools::Itertools;
use pyv_model::Model;
use pyv_syntax::limits::MAX_ERRORS;
use pyv_syntax::{Diagnostic, Span};

use crate::outline::{Entry, outline};
use crate::program::Program;
use crate::report::{Occurrence, Report};
use crate::sources::{Includes, ReadInclude, Sources};
use crate::translate::{Translation, translate};
use crate::{Ivy, elaborate, expand};

/// All that is known of a text without a solver. A broken text has one too.
#[derive(Debug)]
pub struct Analysis {
    pub text: String,
    /// By position.
    pub diagnostics: Vec<Diagnostic>,
    /// Present exactly when no diagnostic is an error.
    pub model: Option<Arc<Model>>,
    pub includes: Includes,
    pub outline: Vec<Entry>,
    /// By position. A name in a module that means several things is given the first.
    pub occurrences: Vec<Occurrence>,
    comments: Vec<Span>,
    first_declaration: usize,
    meaning: Option<(Program, Translation)>,
}

pub fn analyze(text: &str, read: ReadInclude) -> Analysis {
    let (mut sources, mut report) = (Sources::load(text, read), Report::default());
    let program = elaborate::elaborate(expand::expand(&sources, &mut report), &mut report);
    let mut diagnostics = std::mem::take(&mut sources.diagnostics);
    // After a syntax error the tree is a guess, which is good for finding declarations and for no more.
    let is_well_formed = !diagnostics.iter().any(Diagnostic::is_error);
    let (model, translation) =
        (is_well_formed && report.errors == 0).then(|| translate(&program, &mut report)).flatten().unzip();
    diagnostics.extend(report.diagnostics.into_iter().filter(|_| is_well_formed));

    let in_main =
        report.occurrences.into_iter().filter(|it| sources.is_in_main(it.span) && !it.span.range().is_empty());
    let occurrences = in_main.map(|it| Occurrence { declaration: sources.in_main(it.declaration), ..it });
    Analysis {
        text: text.to_owned(),
        diagnostics: within_limit(
            diagnostics.into_iter().map(|it| sources.localized(it)).sorted_by_key(|it| it.span).collect(),
        ),
        model: model.map(Arc::new),
        outline: outline(text, &sources.main.declarations),
        occurrences: occurrences.sorted_by_key(|it| it.span).dedup_by(|a, b| a.span == b.span).collect(),
        first_declaration: sources.main.declarations.first().map_or(text.len(), |it| it.span.start),
        meaning: translation.map(|it| (program, it)),
        comments: sources.main.comments,
        includes: sources.found,
    }
}

fn within_limit(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if let Some(index) = diagnostics.iter().positions(Diagnostic::is_error).nth(MAX_ERRORS) {
        let last = Diagnostic::error(
            "limit",
            diagnostics[index].span,
            format!("more than {MAX_ERRORS} errors; the rest are not shown"),
        );
        diagnostics.splice(index.., [last]);
    }
    diagnostics
}

impl Analysis {
    /// `None` if the text has errors.
    pub fn front_end(&self) -> Option<Ivy<'_>> {
        let (program, translation) = self.meaning.as_ref()?;
        Some(Ivy { text: &self.text, includes: &self.includes, program, translation, model: self.model.as_ref()? })
    }

    /// The same model in mypyvy's language. `None` if the text has errors.
    pub fn import(&self) -> Option<String> {
        Some(crate::import::import(&self.text, &self.comments, self.first_declaration, &self.front_end()?))
    }
}
