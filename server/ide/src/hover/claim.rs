//! The hover of a claim that is false or not proved yet.

use pyv_check::{ClaimState, listed};
use pyv_logic::Trace;
use pyv_partner::OpenStep;

use super::markdown::{self, blocked_by, code, reasons, why_false};
use super::proved;
use crate::counterexample::when;
use crate::wording::{capitalized, lemmas_prove};
use crate::{Mark, Snapshot, Standing, TrackedModel};

/// With its fences. VS Code shows about ten lines unscrolled, so a taller state goes below "Blocked by".
const MAX_LINES_ABOVE_ANSWER: usize = 8;

pub(super) fn explain(snapshot: &Snapshot, mark: Mark, is_searching: bool) -> Vec<String> {
    let Mark { tracked, claim, .. } = mark;
    let label = pyv_check::claim_label(&tracked.model, claim);
    let mut paragraphs = match mark.standing() {
        Standing::Pending => return vec![format!("Checking {label}…")],
        Standing::Proved => return proved::explain(snapshot, tracked, claim),
        Standing::False(trace) => return violation(tracked, claim, &label, trace),
        Standing::Unproved(ClaimState::Unknown(reason)) => {
            vec![format!("**Not proved yet.** The solver gave up on {label}: {}.", code(reason))]
        }
        Standing::Unproved(ClaimState::DependsOnUnproved(claims)) => {
            let with_state = |&it: &usize| {
                let is_false = matches!(tracked.knowledge.standing(it), Standing::False(_));
                format!("{} ({})", snapshot.label(tracked, it), if is_false { "false" } else { "not proved yet" })
            };
            let others = listed(claims.iter().map(with_state));
            vec![format!("**Not proved yet.** Every step preserves {label}, but only by assuming {others}.")]
        }
        Standing::Unproved(_) => failing_steps(snapshot, tracked, claim, is_searching),
    };
    if let Some(reason) = tracked.knowledge.why_open(claim) {
        // Above the state, which may fill all that the editor shows unscrolled.
        paragraphs.insert(0, format!("**Inference gave up:** {}.", markdown::literal(reason)));
    }
    paragraphs.splice(..0, tracked.knowledge.open_step(claim).map(|it| open_step(tracked, it)));
    if tracked.knowledge.has_proof() && tracked.knowledge.search.proof.proves(claim) && !tracked.is_stale {
        let proof = lemmas_prove(tracked.knowledge.search.lemmas.len());
        paragraphs.push(format!("{proof} {label}: use the quick fix **Insert inferred invariant**."));
    }
    paragraphs
}

fn violation(tracked: &TrackedModel, claim: usize, label: &str, trace: &Trace) -> Vec<String> {
    let system = &tracked.model.system;
    let why = trace.states.last().map(|state| why_false(tracked, claim, state)).unwrap_or_default();
    vec![
        format!(
            "**False.** {} fails {}{why}. That state is reachable, so no lemma can block it.",
            capitalized(label),
            when(trace)
        ),
        markdown::trace(system, trace, "Initial state"),
    ]
}

/// The open step, or else the smallest counterexample to induction and what blocks it. Then a line for each of the others.
fn failing_steps(snapshot: &Snapshot, tracked: &TrackedModel, claim: usize, is_searching: bool) -> Vec<String> {
    let system = &tracked.model.system;
    let (mut steps, open) = (tracked.knowledge.failing_steps(claim), tracked.knowledge.open_step(claim));
    if let Some(open) = open {
        steps.retain(|(_, trace)| **trace != open.trace);
        steps.insert(0, (open.transition(), &open.trace));
    }
    let Some(((_, trace), others)) = steps.split_first() else { return vec!["**Not proved yet.**".to_owned()] };
    let state = markdown::trace(system, trace, "Counterexample to induction");
    let mut paragraphs = match snapshot.blockers(tracked, &trace.states[0]).next() {
        Some(blocker) => {
            let verdict = if blocker.trust.is_proved() { "The state is unreachable: it" } else { "The state" };
            vec![
                blocked_by(tracked, "Blocked by", &blocker),
                format!("{verdict} breaks the lemma{}.", reasons(tracked, &blocker.witness)),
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
        match snapshot.blockers(tracked, &trace.states[0]).next() {
            Some(it) => format!("- {name}, from a state blocked by {} ({})", code(&it.formula), it.trust.describe()),
            None => format!("- {name}, from a state that no lemma blocks yet"),
        }
    };
    if !others.is_empty() {
        paragraphs.push(format!("Also broken by:\n{}", others.iter().map(other).collect::<Vec<_>>().join("\n")));
    }
    paragraphs
}

fn open_step(tracked: &TrackedModel, open: &OpenStep) -> String {
    let name = code(&tracked.model.system.transitions[open.transition()].name);
    let although = match tracked.knowledge.search.lemmas.len() {
        0 => String::new(),
        1 => ", although the proved lemma holds".to_owned(),
        lemmas => format!(", although the {lemmas} proved lemmas hold"),
    };
    let facts = listed(open.facts.iter().map(|it| code(&tracked.show_fact(it))));
    let cause = if facts.is_empty() { facts } else { format!(" **What matters:** {facts}.") };
    format!("**Open step:** {name} breaks it{although}.{cause}")
}
