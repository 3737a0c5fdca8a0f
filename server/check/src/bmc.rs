//! Bounded model checking.

use pyv_logic::{Cancel, System, Term, Trace};
use pyv_solve::Answer;
use serde::{Deserialize, Serialize};

use crate::ask::{Asker, objection};
use crate::unroll::Unrolling;
use crate::{Settings, replay_violation};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Bounded {
    /// Replayed by the evaluator. No trace is shorter, for sorts of any size.
    Violated(Trace),
    /// Within the depth.
    Safe,
    Unknown(String),
    Cancelled,
}

/// Looks for a shortest execution that ends where `claim` is false, of at most `depth` steps.
///
/// `on_depth` hears of each number of steps that has been ruled out.
pub fn bmc(
    system: &System,
    claim: &Term,
    depth: Option<usize>,
    settings: Settings,
    cancel: &Cancel,
    on_depth: &dyn Fn(usize),
) -> Bounded {
    let asker = Asker::new(settings, cancel);
    let mut prefix = Unrolling::new(system, true);
    for steps in 0..=depth.unwrap_or(usize::MAX) {
        let mut execution = prefix.clone();
        execution.assert(&claim.clone().negate());
        match execution.solve(&asker) {
            Answer::Unsat(_) => on_depth(steps),
            Answer::Unknown(reason) => return Bounded::Unknown(reason),
            Answer::Cancelled => return Bounded::Cancelled,
            Answer::Sat(witness) => {
                let trace = execution.trace(witness);
                return objection(replay_violation(system, &trace, claim, cancel))
                    .map_or(Bounded::Violated(trace), Bounded::Unknown);
            }
        }
        if system.transitions.is_empty() {
            break;
        }
        prefix.step_by_any(0..system.transitions.len());
    }
    Bounded::Safe
}

/// An execution that takes exactly these transitions and ends where `claim` is false, replayed by the evaluator.
pub fn trace_along(
    system: &System,
    claim: &Term,
    transitions: &[usize],
    settings: Settings,
    cancel: &Cancel,
) -> Option<Trace> {
    let mut execution = Unrolling::new(system, true);
    transitions.iter().for_each(|&transition| execution.step_by_any(std::iter::once(transition)));
    execution.assert(&claim.clone().negate());
    let Answer::Sat(witness) = execution.solve(&Asker { expects_model: true, ..Asker::new(settings, cancel) }) else {
        return None;
    };
    Some(execution.trace(witness)).filter(|trace| replay_violation(system, trace, claim, cancel).is_ok())
}
