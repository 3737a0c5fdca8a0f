//! The hover of a claim that is false or not proved yet.

use pyv_check::ClaimState;
use pyv_logic::{Structure, Trace};

use super::markdown::{self, blocked_by, code, reasons};
use super::proved;
use crate::counterexample::when;
use crate::witness::Witness;
use crate::wording::{capitalized, lemmas_prove, list};
use crate::{Mark, Snapshot, Standing, Study};

/// With its fences. VS Code shows about ten lines unscrolled, so a taller state goes below "Blocked by".
const MAX_LINES_ABOVE_ANSWER: usize = 8;

pub(super) fn story(snapshot: &Snapshot, mark: Mark, is_searching: bool) -> Vec<String> {
    let Mark { study, claim, .. } = mark;
    let label = pyv_check::claim_label(&study.model, claim);
    let mut paragraphs = match mark.standing() {
        Standing::Pending => return vec![format!("Checking {label}…")],
        Standing::Proved => return proved::story(snapshot, study, claim),
        Standing::False(trace) => return violation(study, claim, &label, trace),
        Standing::Unproved(ClaimState::Unknown(reason)) => {
            vec![format!("**Not proved yet.** The solver gave up on {label}: {}.", code(reason))]
        }
        Standing::Unproved(ClaimState::DependsOnUnproved(claims)) => {
            let with_state = |&it: &usize| {
                let is_false = matches!(study.knowledge.standing(it), Standing::False(_));
                format!("{} ({})", snapshot.label(study, it), if is_false { "false" } else { "not proved yet" })
            };
            let others = list(claims.iter().map(with_state));
            vec![format!("**Not proved yet.** Every step preserves {label}, but only by assuming {others}.")]
        }
        Standing::Unproved(_) => failing_steps(snapshot, study, claim, is_searching),
    };
    if study.knowledge.has_proof() && study.knowledge.provable.contains(&claim) && !study.is_stale {
        let proof = lemmas_prove(study.knowledge.lemmas.len());
        paragraphs.push(format!("{proof} {label}: use the quick fix **Insert inferred invariant**."));
    }
    paragraphs
}

fn violation(study: &Study, claim: usize, label: &str, trace: &Trace) -> Vec<String> {
    let system = &study.model.system;
    let why = trace.states.last().map(|state| why_false(study, claim, state)).unwrap_or_default();
    vec![
        format!(
            "**False.** {} fails {}{why}. That state is reachable, so no lemma can block it.",
            capitalized(label),
            when(trace)
        ),
        markdown::trace(system, trace, "Initial state"),
    ]
}

/// The smallest counterexample to induction and what blocks it, then a line for each of the others.
fn failing_steps(snapshot: &Snapshot, study: &Study, claim: usize, is_searching: bool) -> Vec<String> {
    let system = &study.model.system;
    let steps = study.knowledge.failing_steps(claim);
    let Some(((_, trace), others)) = steps.split_first() else { return vec!["**Not proved yet.**".to_owned()] };
    let state = markdown::trace(system, trace, "Counterexample to induction");
    let mut paragraphs = match snapshot.blockers(study, &trace.states[0]).next() {
        Some(blocker) => {
            let verdict = if blocker.trust.is_proved() { "The state is unreachable: it" } else { "The state" };
            vec![
                blocked_by("Blocked by", &blocker),
                format!("{verdict} breaks the lemma{}.", reasons(&blocker.witness)),
            ]
        }
        None if is_searching => {
            vec!["**No lemma blocks this state yet.** Inference is looking for one, or for a trace to it.".to_owned()]
        }
        None => vec!["**No lemma blocks this state yet.** Either one is missing, or this is a bug.".to_owned()],
    };
    let is_tall = state.lines().count() > MAX_LINES_ABOVE_ANSWER;
    paragraphs.insert(if is_tall { paragraphs.len() } else { 0 }, state);
    let other = |(transition, trace): &(usize, &Trace)| {
        let name = code(&system.transitions[*transition].name);
        match snapshot.blockers(study, &trace.states[0]).next() {
            Some(it) => format!("- {name}, from a state blocked by {} ({})", code(&it.formula), it.trust.describe()),
            None => format!("- {name}, from a state that no lemma blocks yet"),
        }
    };
    if !others.is_empty() {
        paragraphs.push(format!("Also broken by:\n{}", others.iter().map(other).collect::<Vec<_>>().join("\n")));
    }
    paragraphs
}

/// The end of a sentence which says that the claim is false of the state.
pub(super) fn why_false(study: &Study, claim: usize, state: &Structure) -> String {
    let system = &study.model.system;
    Witness::find(&system.signature, state, &system.claims[claim].formula).map(|it| reasons(&it)).unwrap_or_default()
}
