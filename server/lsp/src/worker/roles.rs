//! What a proved claim is good for: each step that was proved with its help is tried without it.

use pyv_check::{Memo, Obligation, Obligations, Settings, Status, Subject};
use pyv_ide::{Knowledge, Need, Role, Sample};
use pyv_logic::{Cancel, Term};
use pyv_model::Model;

use super::states::{Found, find_state};

pub(super) fn of(model: &Model, knowledge: &Knowledge, claim: usize, memo: &Memo, cancel: &Cancel) -> Role {
    let system = &model.system;
    let proved: Vec<usize> = knowledge.proved().filter(|it| *it != claim).collect();
    let all: Vec<usize> = (0..system.claims.len()).filter(|it| *it != claim).collect();
    let formulas = |claims: &[usize]| claims.iter().map(|&it| system.claims[it].formula.clone()).collect::<Vec<Term>>();
    // A proved claim may lean on proved ones alone. For the others, the check assumed them all.
    let allowed = |goal: usize| if proved.contains(&goal) { &proved } else { &all };

    let mut suspects: Vec<Need> = (knowledge.findings().iter())
        .filter_map(|finding| match (finding.subject, &finding.status) {
            (Subject::Step { claim: goal, transition }, Status::Holds { used }) if goal != claim => {
                used.iter().any(|it| !allowed(goal).contains(it)).then_some(Need { claim: goal, transition })
            }
            _ => None,
        })
        .collect();
    // The first that fails becomes the sample, and a broken safety property tells the most.
    suspects.sort_by_key(|need| !system.claims[need.claim].is_safety);

    let mut role = Role { needs: Vec::new(), is_complete: true, sample: None };
    for need in suspects {
        let settings = Settings { shrink: role.sample.is_none(), ..Settings::default() };
        let (hypotheses, goal) = (formulas(allowed(need.claim)), &system.claims[need.claim].formula);
        let obligations = Obligations::new(system, &hypotheses, std::slice::from_ref(goal), Some(memo));
        match obligations.decide_within(
            Obligation { goal: 0, transition: Some(need.transition) },
            settings,
            cancel,
            cancel,
        ) {
            Status::Holds { .. } => {}
            Status::Fails(trace) => {
                role.needs.push(need);
                role.sample = role.sample.or(trace.map(|trace| Sample::Step { breaks: need.claim, trace }));
            }
            Status::Unknown(_) | Status::Cancelled => role.is_complete = false,
        }
    }
    if role.sample.is_none() {
        let violation = system.claims[claim].formula.clone().negate();
        role.sample = match find_state(system, &violation, &formulas(&proved), cancel) {
            Found::State(state) => Some(Sample::State(state)),
            Found::Excluded(core) => Some(Sample::Implied(core.into_iter().map(|it| proved[it]).collect())),
            Found::Unknown => None,
        };
    }
    role
}
