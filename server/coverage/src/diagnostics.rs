//! Findings in words, at places in the text.

use itertools::Itertools;
use pyv_check::{Warning, claim_label, listed, warning_diagnostic};
use pyv_model::{ClaimKind, Diagnostic, Model};

use crate::{Finding, Invariants, Reach, Target};

/// A warning for each action and premise that is never reached, in the order of the text.
///
/// A transition that no state at all allows gets the very `dead-transition` that checking gives it.
pub fn diagnostics(model: &Model, findings: &[Finding]) -> Vec<Diagnostic> {
    let never = findings.iter().filter_map(|finding| match &finding.reach {
        Reach::Never(reasons) => Some((finding.target, reasons)),
        Reach::Reached(_) | Reach::Undecided => None,
    });
    // One transition that never fires can idle dozens of helper invariants, whose warnings would bury its own.
    let has_idle_transition = never.clone().any(|(target, _)| matches!(target, Target::Transition(_)));
    let is_of_helper = |target| matches!(target, Target::Premise(it) if model.claim_kind(it) == ClaimKind::Invariant);
    let all = never.filter(|it| !(has_idle_transition && is_of_helper(it.0))).map(|it| warning(model, it.0, it.1));
    all.unique_by(|it| (it.span, it.message.clone())).sorted_by_key(|it| it.span).collect()
}

fn warning(model: &Model, target: Target, reasons: &Invariants) -> Diagnostic {
    let (places, cause) = (&model.places, cause(model, reasons));
    let warning = match (target, cause) {
        (Target::Transition(index), None) => warning_diagnostic(model, &Warning::DeadTransition(index)),
        (Target::Transition(index), Some(cause)) => {
            let message = format!("`{}` never fires: {cause}", model.system.transitions[index].name);
            Diagnostic::warning("never-fires", places.transitions[index].head, message)
        }
        (Target::Premise(claim), cause) => {
            let cause = cause.unwrap_or_else(|| "no state satisfies it".into());
            let message = format!("the premise of {} is never true: {cause}", claim_label(model, claim));
            Diagnostic::warning("never-applies", places.claims[claim].head, message)
        }
    };
    reasons.claims.iter().fold(warning, |it, &claim| it.with_related(places.claims[claim].head, "this rules it out"))
}

/// `None` if it takes no invariant.
fn cause(model: &Model, Invariants { claims, lemmas }: &Invariants) -> Option<String> {
    let (named, unnamed): (Vec<usize>, Vec<usize>) =
        claims.iter().partition(|&&it| model.system.claims[it].name.is_some());
    let named = named.into_iter().map(|it| format!("the claim {}", claim_label(model, it)));
    let unnamed = match unnamed.len() {
        0 => None,
        1 => Some("a claim of the model".into()),
        count => Some(format!("{count} claims of the model")),
    };
    let all = listed(lemmas.iter().map(|it| format!("`{it}`")).chain(named).chain(unnamed));
    (!all.is_empty()).then(|| format!("every reachable state satisfies {all}"))
}
