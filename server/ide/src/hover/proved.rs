//! The hover of a proved claim: a state that it alone blocks, and who needs it.

use itertools::Itertools;

use super::claim::why_false;
use super::markdown::{self, code, excerpt};
use crate::wording::{capitalized, list};
use crate::{Role, Sample, Snapshot, Study};

pub(super) fn story(snapshot: &Snapshot, study: &Study, claim: usize) -> Vec<String> {
    let system = &study.model.system;
    let label = capitalized(&pyv_check::claim_label(&study.model, claim));
    if let Some(proof) = study.knowledge.report.fbii_proof_of(claim) {
        let line = snapshot.line(study.model.proofs[proof].place.span);
        let story = format!("**Proved.** {label} holds in every reachable state, by the `fbii` proof on line {line}.");
        let role = study.knowledge.roles.get(&claim);
        return std::iter::once(story).chain(role.and_then(|role| needs(snapshot, study, claim, role))).collect();
    }
    let Some(role) = study.knowledge.roles.get(&claim) else {
        return vec![format!("**Proved.** {label} holds in every reachable state.")];
    };
    let lead = format!("**Proved.** {label} alone **blocks** this state:");
    let mut paragraphs = match &role.sample {
        Some(Sample::Step { breaks, trace }) => vec![
            lead,
            markdown::trace(system, trace, "State"),
            format!(
                "It is false there{}. Without it, this step would break {}.",
                why_false(study, claim, &trace.states[0]),
                snapshot.label(study, *breaks)
            ),
        ],
        Some(Sample::State(state)) => {
            vec![
                lead,
                markdown::state(system, state, "State"),
                format!("It is false there{}.", why_false(study, claim, state)),
            ]
        }
        Some(Sample::Implied(claims)) if claims.is_empty() => {
            vec![format!("**Proved.** {label} **blocks** no state: it holds in all that the axioms allow.")]
        }
        Some(Sample::Implied(claims)) => {
            let others = snapshot.labels(study, claims);
            vec![format!("**Proved.** {label} follows from {others}, so there is no state that it alone **blocks**.")]
        }
        None => vec![format!("**Proved.** {label} holds in every reachable state.")],
    };
    paragraphs.extend(needs(snapshot, study, claim, role));
    paragraphs
}

fn needs(snapshot: &Snapshot, study: &Study, claim: usize, role: &Role) -> Option<String> {
    let system = &study.model.system;
    if study.is_redundant(claim) {
        return Some("**Redundant.** The rest of the proof holds without it.".to_owned());
    }
    if role.needs.is_empty() {
        return (role.is_complete && !system.claims[claim].is_safety)
            .then(|| "No other claim needs it so far.".to_owned());
    }
    let in_order =
        role.needs.iter().sorted_by_key(|need| (study.model.places.claims[need.claim].span, need.transition));
    let by_claim = in_order.chunk_by(|need| need.claim);
    let mut lines = by_claim.into_iter().map(|(other, needs)| {
        let transitions = list(needs.map(|need| code(&system.transitions[need.transition].name)));
        // A line number alone would send the reader off to look.
        let formula = system.claims[other].name.is_none().then(|| format!(": {}", excerpt(&study.formulas[other])));
        format!("- {}, under {transitions}{}", snapshot.label(study, other), formula.unwrap_or_default())
    });
    let more = if role.is_complete { "" } else { "\n- perhaps others, on which the solver gave up" };
    Some(format!("**Needed by**\n{}{more}", lines.join("\n")))
}
