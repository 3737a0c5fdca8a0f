//! The hover of a proved claim: a state that it alone blocks, and who needs it.

use itertools::Itertools;
use pyv_check::listed;
use pyv_model::ClaimKind;

use super::markdown::{self, code, excerpt, why_false};
use crate::wording::capitalized;
use crate::{Role, Sample, Snapshot, TrackedModel};

pub(super) fn explain(snapshot: &Snapshot, tracked: &TrackedModel, claim: usize) -> Vec<String> {
    let system = &tracked.model.system;
    let label = capitalized(&pyv_check::claim_label(&tracked.model, claim));
    if let Some(proof) = tracked.knowledge.report.fbii_proof_of(claim) {
        let line = snapshot.line(tracked.model.proofs[proof].place.span);
        let verdict =
            format!("**Proved.** {label} holds in every reachable state, by the `fbii` proof on line {line}.");
        let role = tracked.knowledge.roles.get(&claim);
        return std::iter::once(verdict).chain(role.and_then(|role| needs(snapshot, tracked, claim, role))).collect();
    }
    match tracked.model.claim_kind(claim) {
        ClaimKind::Assertion => return vec![format!("**Proved.** {label} holds whenever a run gets to it.")],
        ClaimKind::Property => return vec![format!("**Proved.** {label} follows from the axioms.")],
        ClaimKind::Safety | ClaimKind::Invariant => {}
    }
    let Some(role) = tracked.knowledge.roles.get(&claim) else {
        return vec![format!("**Proved.** {label} holds in every reachable state.")];
    };
    let lead = format!("**Proved.** {label} alone **blocks** this state:");
    let mut paragraphs = match &role.sample {
        Some(Sample::Step { breaks, trace }) => vec![
            lead,
            markdown::trace(system, trace, "State"),
            format!(
                "It is false there{}. Without it, this step would break {}.",
                why_false(tracked, claim, &trace.states[0]),
                snapshot.label(tracked, *breaks)
            ),
        ],
        Some(Sample::State(state)) => {
            vec![
                lead,
                markdown::state(system, state, "State"),
                format!("It is false there{}.", why_false(tracked, claim, state)),
            ]
        }
        Some(Sample::Implied(claims)) if claims.is_empty() => {
            vec![format!("**Proved.** {label} **blocks** no state: it holds in all that the axioms allow.")]
        }
        Some(Sample::Implied(claims)) => {
            let others = snapshot.labels(tracked, claims);
            vec![format!("**Proved.** {label} follows from {others}, so there is no state that it alone **blocks**.")]
        }
        None => vec![format!("**Proved.** {label} holds in every reachable state.")],
    };
    paragraphs.extend(needs(snapshot, tracked, claim, role));
    paragraphs
}

fn needs(snapshot: &Snapshot, tracked: &TrackedModel, claim: usize, role: &Role) -> Option<String> {
    let system = &tracked.model.system;
    if tracked.is_redundant(claim) {
        return Some("**Redundant.** The rest of the proof holds without it.".to_owned());
    }
    if role.needs.is_empty() {
        return (role.is_complete && !system.claims[claim].is_safety)
            .then(|| "No other claim needs it so far.".to_owned());
    }
    let in_order =
        role.needs.iter().sorted_by_key(|need| (tracked.model.places.claims[need.claim].span, need.transition));
    let by_claim = in_order.chunk_by(|need| need.claim);
    let mut lines = by_claim.into_iter().map(|(other, needs)| {
        let transitions = listed(needs.map(|need| code(&system.transitions[need.transition].name)).unique());
        // A line number alone would send the reader off to look.
        let formula = system.claims[other].name.is_none().then(|| format!(": {}", excerpt(&tracked.formulas[other])));
        format!("- {}, under {transitions}{}", snapshot.label(tracked, other), formula.unwrap_or_default())
    });
    let more = if role.is_complete { "" } else { "\n- perhaps others, on which the solver gave up" };
    Some(format!("**Needed by**\n{}{more}", lines.join("\n")))
}
