//! Which claims are proved: the largest inductive subset, found as Houdini does.

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term};
use pyv_model::Roles;

use crate::{ClaimState, Finding, Memo, Obligation, Obligations, Settings, Status};

/// Also updates each proof in `findings` that turns out to need only proved claims.
pub(crate) fn states(
    system: &System,
    findings: &mut [Finding],
    memo: Option<&Memo>,
    settings: Settings,
    cancel: &Cancel,
) -> Vec<ClaimState> {
    let mut states = vec![ClaimState::Proved; system.claims.len()];
    for finding in findings.iter() {
        let Some(state) = finding.subject.claim().map(|claim| &mut states[claim]) else {
            continue;
        };
        match (&finding.status, &mut *state) {
            (Status::Fails(_), ClaimState::NotInductive(under)) => under.push(finding.subject.transition()),
            (Status::Fails(_), _) => *state = ClaimState::NotInductive(vec![finding.subject.transition()]),
            (Status::Unknown(reason), ClaimState::Proved) => *state = ClaimState::Unknown(reason.clone()),
            (Status::Cancelled, ClaimState::Proved) => *state = ClaimState::Unknown("cancelled".into()),
            _ => {}
        }
    }
    let formulas: Vec<Term> = system.claims.iter().map(|claim| claim.formula.clone()).collect();
    loop {
        // A proof that used a lost claim may not have needed it, so it is sought again without.
        let standing = states.iter().positions(|state| *state == ClaimState::Proved).collect_vec();
        let doubts = (findings.iter_mut())
            .filter_map(|finding| {
                let (goal, transition) = (finding.subject.claim()?, finding.subject.transition());
                let Status::Holds { used } = &mut finding.status else {
                    return None;
                };
                let lost = used.iter().copied().filter(|&it| states[it] != ClaimState::Proved).collect_vec();
                (states[goal] == ClaimState::Proved && !lost.is_empty()).then_some((
                    Obligation { goal, transition },
                    used,
                    lost,
                ))
            })
            .collect_vec();
        if doubts.is_empty() {
            return states;
        }
        let hypotheses = standing.iter().map(|&claim| formulas[claim].clone()).collect_vec();
        let again = doubts.iter().map(|(obligation, ..)| *obligation).collect_vec();
        let statuses = Obligations::new(system, &hypotheses, &formulas, memo).decide_all(&again, settings, cancel);
        for ((obligation, used, lost), status) in doubts.into_iter().zip(statuses) {
            match (status, &mut states[obligation.goal]) {
                (Status::Holds { used: core }, _) => *used = core.among(&standing),
                (_, ClaimState::DependsOnUnproved(all)) => *all = all.iter().copied().merge(lost).dedup().collect(),
                (_, state) => *state = ClaimState::DependsOnUnproved(lost),
            }
        }
    }
}

/// A claim is not proved while one that the system itself takes for granted is not.
pub(crate) fn withhold_assumed(roles: &Roles, states: &mut [ClaimState]) {
    let doubt = |claim: usize, states: &[ClaimState]| {
        let lost =
            roles.claims[claim].assumes.iter().copied().filter(|&it| states[it] != ClaimState::Proved).collect_vec();
        (states[claim] == ClaimState::Proved && !lost.is_empty()).then_some((claim, lost))
    };
    loop {
        let doubts = (0..roles.claims.len()).filter_map(|claim| doubt(claim, states)).collect_vec();
        if doubts.is_empty() {
            return;
        }
        doubts.into_iter().for_each(|(claim, lost)| states[claim] = ClaimState::DependsOnUnproved(lost));
    }
}
