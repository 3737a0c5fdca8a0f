//! What qualifies a verdict without changing it: a contradictory model, and warnings under `--deny-warnings`.

use pyv_check::Warning;
use pyv_model::{Diagnostic, Severity, Span};

use crate::arguments::Strictness;
use crate::exit::Exit;
use crate::output::count;

pub(super) struct Caveats {
    is_vacuous: bool,
    /// How many warnings there are, if they are denied.
    pub denied_warnings: Option<usize>,
}

impl Caveats {
    /// `warnings` are those of the solvers, and `diagnostics` all that the file got.
    pub fn new<'a>(
        strictness: Strictness,
        warnings: &[Warning],
        diagnostics: impl Iterator<Item = &'a Diagnostic>,
    ) -> Self {
        Self {
            is_vacuous: warnings.iter().any(|it| matches!(it, Warning::VacuousAxioms | Warning::VacuousInit)),
            denied_warnings: (strictness.deny_warnings)
                .then(|| diagnostics.filter(|it| it.severity == Severity::Warning).count()),
        }
    }

    /// The exit status, given the one that the verdict alone would have.
    pub fn exit(&self, verdict: Exit) -> Exit {
        if self.denied_warnings.is_some_and(|count| count > 0) { verdict.max(Exit::Failure) } else { verdict }
    }

    /// What the closing line says after the verdict.
    pub fn clauses(&self, verdict: Exit) -> String {
        let mut text = String::new();
        if self.is_vacuous {
            text += if verdict == Exit::Success { ", but only vacuously: " } else { "; " };
            text += "the model has no initial state";
        }
        if let Some(warnings @ 1..) = self.denied_warnings {
            text += &format!("; {} denied by --deny-warnings", count(warnings, "warning"));
        }
        text
    }
}

/// Given only under `--deny-warnings`, where a file that lost its claims must not pass. `missing` names what it lacks.
pub(super) fn nothing_to_prove(missing: &str) -> Diagnostic {
    Diagnostic::warning(
        "nothing-to-prove",
        Span::default(),
        format!("there is nothing to prove: this file has no {missing}"),
    )
}
