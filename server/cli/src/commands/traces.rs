//! Traces as the commands show them: without hidden symbols, and with what is false at the end.

use itertools::Itertools;
use pyv_check::{TraceView, Witness, claim_label, listed};
use pyv_logic::{Term, Trace};
use pyv_model::{ClaimKind, Diagnostic};

use super::{Invalid, Loaded};
use crate::arguments::Hidden;
use crate::source::Source;
use crate::{output, render};

/// A claim that a trace from an initial state breaks.
pub(super) struct Violated {
    pub diagnostic: Diagnostic,
    pub trace: TraceView,
    explanation: Option<String>,
}

impl Violated {
    pub fn new(file: &Loaded, claim: usize, trace: &Trace, hidden: &Hidden) -> Self {
        let (model, witness) = (&file.model, witness(file, claim, trace));
        let when = match trace.steps.len() {
            0 => "in an initial state".into(),
            steps => format!("after {}", output::count(steps, "step")),
        };
        let conjunct = witness.as_ref().and_then(|it| it.conjunct.as_ref());
        let conjunct = conjunct.map(|it| format!(": {} fails", quote(file, it))).unwrap_or_default();
        let elements = witness.as_ref().map(elements).unwrap_or_default();
        let message = format!("{} is false {when}{conjunct}{elements}", claim_label(model, claim));
        Self {
            diagnostic: Diagnostic::error("violated", model.places.claims[claim].head, message),
            trace: TraceView::new(&model.system, trace).without(&hidden.hide),
            explanation: explanation(file, claim, trace),
        }
    }

    pub fn text(&self, source: &Source) -> String {
        render::diagnostic(source, &self.diagnostic) + &render::trace("Trace", &self.trace, self.explanation.as_deref())
    }
}

/// Which conjunct of the claim is false in the last state, for which elements, and why.
pub(super) fn explanation(file: &Loaded, claim: usize, trace: &Trace) -> Option<String> {
    let witness = witness(file, claim, trace)?;
    let subject = witness.conjunct.as_ref().map_or_else(|| claim_label(&file.model, claim), |it| quote(file, it));
    let facts = listed(witness.facts.iter().map(|it| quote_fact(file, it)).unique());
    let since = if facts.is_empty() { facts } else { format!(", since {facts}") };
    Some(format!("{subject} is false{}{since}", elements(&witness)))
}

fn witness(file: &Loaded, claim: usize, trace: &Trace) -> Option<Witness> {
    // Of an assertion, the state says only that it has failed.
    (file.model.claim_kind(claim) != ClaimKind::Assertion).then_some(())?;
    Witness::find(&file.model.system.signature, trace.states.last()?, &file.model.system.claims[claim].formula)
}

fn elements(witness: &Witness) -> String {
    if witness.bindings.is_empty() { String::new() } else { format!(" for `{}`", witness.assignment()) }
}

pub(super) fn quote_fact(file: &Loaded, fact: &Term) -> String {
    format!("`{}`", file.analysis.language().show_fact(&file.model.system.signature, fact))
}

fn quote(file: &Loaded, formula: &Term) -> String {
    format!("`{}`", file.analysis.language().show(&file.model.system.signature, formula))
}

/// Refuses a name in `--hide` that the model lacks, which is likely misspelt.
pub(super) fn require_known(file: &Loaded, hidden: &Hidden) -> Result<(), Invalid> {
    let signature = &file.model.system.signature;
    match hidden.hide.iter().find(|it| signature.find_symbol(it).or(signature.find_sort(it)).is_none()) {
        Some(name) => Err(Invalid::new(
            "usage",
            &format!("--hide names `{name}`, which is no symbol or sort of {}", file.source.name()),
        )),
        None => Ok(()),
    }
}
