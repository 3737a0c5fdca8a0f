//! Initiation and consecution.

use itertools::Itertools;
use pyv_logic::{Cancel, Mutability, System, Term, Transition};
use serde::{Deserialize, Serialize};

use crate::ask::{Asker, Implication};
use crate::schedule::run_all;
use crate::{Settings, Status};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Obligation {
    pub goal: usize,
    /// `None` for initiation.
    pub transition: Option<usize>,
}

/// Every obligation of goals `0..goals`, by transition, which lets the solver share most between them.
pub fn obligations(system: &System, goals: usize) -> Vec<Obligation> {
    let transitions = std::iter::once(None).chain((0..system.transitions.len()).map(Some));
    transitions.cartesian_product(0..goals).map(|(transition, goal)| Obligation { goal, transition }).collect()
}

/// Whether `goal` holds initially, or after `transition` from any state that satisfies `hypotheses`.
///
/// A failure always has its trace. The goal is assumed only if it is among the hypotheses.
pub fn decide(
    system: &System,
    hypotheses: &[Term],
    goal: &Term,
    transition: Option<usize>,
    settings: Settings,
    cancel: &Cancel,
) -> Status {
    decide_with(&Asker::new(settings, cancel), system, hypotheses, goal, transition)
}

/// Decides obligations in parallel. The results are in the order of `obligations`.
pub fn decide_all(
    system: &System,
    hypotheses: &[Term],
    goals: &[Term],
    obligations: &[Obligation],
    settings: Settings,
    cancel: &Cancel,
    on_result: &(dyn Fn(Obligation, &Status) + Sync),
) -> Vec<Status> {
    let decide = |job: usize, asker: &Asker| {
        let Obligation { goal, transition } = obligations[job];
        decide_with(asker, system, hypotheses, &goals[goal], transition)
    };
    run_all(obligations.len(), settings, cancel, &decide, &|job, status| on_result(obligations[job], status))
}

pub(crate) fn decide_with(
    asker: &Asker,
    system: &System,
    hypotheses: &[Term],
    goal: &Term,
    transition: Option<usize>,
) -> Status {
    let mut parts = goal.conjuncts();
    let Some(index) = transition else {
        return asker
            .prove(&Implication { system, states: 1, transition, given: &system.inits, hypotheses: &[] }, &parts);
    };
    // A part that is assumed, and that the transition cannot change, needs no solver.
    let (assumed, before) = (hypotheses.iter().position(|it| it == goal), parts.len());
    parts.retain(|part| assumed.is_none() || can_change(system, &system.transitions[index], part));
    let kept = assumed.filter(|_| parts.len() < before);
    if parts.is_empty() {
        return Status::Holds { used: kept.into_iter().collect() };
    }
    let after = parts.iter().map(|part| part.shift(&system.signature, 1)).collect_vec();
    match asker.prove(&Implication { system, states: 2, transition, given: &[], hypotheses }, &after) {
        Status::Holds { used } => Status::Holds { used: used.into_iter().chain(kept).sorted().dedup().collect() },
        other => other,
    }
}

fn can_change(system: &System, transition: &Transition, formula: &Term) -> bool {
    formula.contains(&|term| {
        matches!(term, Term::App { symbol, .. }
            if transition.modifies.contains(symbol) || system.signature.symbols[*symbol].mutability == Mutability::Derived)
    })
}
