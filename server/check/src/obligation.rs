//! Initiation and consecution.

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term};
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
///
/// With one thread, the results and the work are the same on any load, as long as this thread has
/// asked the same things before, or has called [`start_afresh`](crate::start_afresh).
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
    match transition {
        Some(transition) => asker.prove_after(system, transition, hypotheses, goal),
        None => {
            let initiation = Implication { system, states: 1, transition, given: &system.inits, hypotheses: &[] };
            asker.prove(&initiation, &goal.conjuncts())
        }
    }
}
