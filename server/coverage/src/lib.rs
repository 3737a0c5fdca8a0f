//! Coverage: whether each transition can fire, and whether each claim's premise is ever true.
//!
//! A slip in a guard can make a model do nothing, and every claim then holds. Random runs clear most targets at
//! once. Only the others cost a proof: first from the invariants that are known, then by inference.

mod api;
mod diagnostics;
mod gate;
mod goal;
mod sample;
mod search;
mod shortest;
mod sizes;

use pyv_check::{Certified, FrontEnd, Settings, certify};
use pyv_finite::Space;
use pyv_logic::{Cancel, Ticks};
use pyv_model::Model;

pub use crate::api::{Finding, Invariants, Reach, Target};
pub use crate::diagnostics::diagnostics;
use crate::gate::Gate;
use crate::goal::{Goal, goals};
use crate::search::Found;

/// Random runs that have found nothing new in this long seldom do later.
const SAMPLING_PATIENCE: Ticks = Ticks::millions(300);
/// For all the shortest runs together. Those of a model the size of Paxos take a small part of it.
const UNROLLING_PATIENCE: Ticks = Ticks::millions(3000);
/// For one proof, or one search by inference. It is background work, but an editor's must end.
const TARGET_PATIENCE: Ticks = Ticks::millions(5000);
/// For all searches by inference together. A model too large to run at random leaves them every target.
const SEARCH_PATIENCE: Ticks = Ticks::millions(30_000);

/// Gives a finding for every transition, and for every claim that has a premise. `on_finding` hears of each once,
/// as soon as it is known. It ends by itself, and at once with the rest undecided if `cancel` says stop.
///
/// `known` is what has been proved of the model. It only saves work: it is checked again before it is used.
pub fn cover(
    model: &Model,
    front_end: &dyn FrontEnd,
    known: &Invariants,
    cancel: &Cancel,
    on_finding: &dyn Fn(&Finding),
) -> Vec<Finding> {
    let (system, mut findings) = (&model.system, Vec::new());
    let mut report = |goal: &Goal, reach: Reach| {
        for finding in goal.findings(reach) {
            on_finding(&finding);
            findings.push(finding);
        }
    };
    let (space, all) = (Space::new(system, cancel), goals(model, 0..system.claims.len()));
    let mut unseen = sample::unseen(space.as_ref(), all.clone(), &cancel.within(SAMPLING_PATIENCE));
    let mut seen: Vec<Goal> = all.into_iter().filter(|it| !unseen.contains(it)).collect();

    if let Some(space) = &space {
        let mut on_run = |goal: &Goal, run| report(goal, Reach::Reached(run));
        shortest::find_runs(space, &mut seen, &cancel.within(UNROLLING_PATIENCE), &mut on_run);
    }

    let recheck = |_| {
        let cancel = cancel.within(TARGET_PATIENCE);
        certify(system, front_end, &known.claims, &known.lemmas, Settings::default(), &cancel).ok()
    };
    let proof = unseen.first().and_then(recheck).unwrap_or_default();
    let gate = Gate { model, front_end, proof: &proof };
    unseen.retain(|goal| gate.rule_out(goal, &cancel.within(TARGET_PATIENCE)).map(|it| report(goal, it)).is_none());

    let patience = TARGET_PATIENCE.min(SEARCH_PATIENCE / (unseen.len() + seen.len()).max(1));
    for goal in unseen.iter().chain(&seen) {
        let reach = match search::search(gate, goal, &cancel.within(patience)) {
            Found::Settled(reach) => Some(reach),
            Found::Enabled(trace) => goal.run_from(system, trace, &cancel.within(patience)).map(Reach::Reached),
            Found::Nothing => None,
        };
        report(goal, reach.unwrap_or(Reach::Undecided));
    }
    findings.sort_by_key(|it| it.target);
    findings
}

/// Only the findings that are [`Reach::Never`], of the transitions and of the claims that `proof` proves. It makes no
/// runs to show, and so is far cheaper than [`cover`]. It does no more than `work`.
pub fn never_reached(
    model: &Model,
    front_end: &dyn FrontEnd,
    proof: &Certified,
    work: Ticks,
    cancel: &Cancel,
) -> Vec<Finding> {
    let (cancel, gate) = (cancel.within(work), Gate { model, front_end, proof });
    let all = goals(model, proof.claims().iter().copied());
    let space = all.first().and_then(|_| Space::new(&model.system, &cancel));
    let mut open = sample::unseen(space.as_ref(), all, &share(&cancel, 3));

    let mut findings = Vec::new();
    let from_proof = |goal: &Goal, cancel: &Cancel| gate.rule_out(goal, cancel);
    let by_inference = |goal: &Goal, cancel: &Cancel| match search::search(gate, goal, cancel) {
        Found::Settled(reach) => Some(reach),
        Found::Enabled(_) | Found::Nothing => None,
    };
    for method in [&from_proof as &dyn Fn(&Goal, &Cancel) -> Option<Reach>, &by_inference] {
        open.retain(|goal| {
            let Some(reach) = method(goal, &share(&cancel, 2)) else { return true };
            findings.extend(goal.findings(reach));
            false
        });
    }
    findings.retain(|it| matches!(it.reach, Reach::Never(_)));
    findings.sort_by_key(|it| it.target);
    findings
}

/// One of so many equal parts of the work that is left, so that no step starves those after it.
fn share(cancel: &Cancel, parts: usize) -> Cancel {
    cancel.work_left().map_or_else(|| cancel.clone(), |left| cancel.within(left / parts))
}
