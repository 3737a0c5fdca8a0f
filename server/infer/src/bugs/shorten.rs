//! From an execution that breaks a goal to a shortest trace of the caller's system.

use pyv_check::{Bounded, Settings, bmc, trace_along};
use pyv_finite::Unrolling;
use pyv_logic::{Cancel, Ticks, Trace};
use tracing::info;

use super::bounded::shortest_execution;
use super::prune::prune;
use crate::ic3::{Context, Counterexample};
use crate::lemma::ClaimId;
use crate::meter::Phase;
use crate::tuning;

const NO_REPLAY: &str = "a trace that seemed to break it did not replay";

/// The task of reporting a false claim. If no trace stands up, the claim is left open.
pub fn report(context: &Context, counterexample: Counterexample) {
    if context.problem.is_shortcut() {
        return context.give_up("a claim is false in it");
    }
    let (findings, claim) = (context.problem.findings, counterexample.claim);
    let reported =
        context.meter.measure(Phase::Traces, || accept(context, claim, shortest_trace(context, counterexample)?));
    if let Err(reason) = reported {
        findings.abandon(claim, reason);
    }
}

/// Puts a trace through its gate.
pub fn accept(context: &Context, claim: ClaimId, trace: Trace) -> Result<(), &'static str> {
    info!(steps = trace.steps.len(), "{} is false", context.problem.front_end.claim_label(claim.0));
    context.problem.findings.add_violation(claim, trace, &for_replay(context)).map_err(|_| NO_REPLAY)
}

/// A bug that is in hand when the search is stopped is still worth a moment.
fn for_replay(context: &Context) -> Cancel {
    if context.cancel.is_stopped() { Cancel::default().within(tuning::LAST_REPLAY) } else { context.cancel.clone() }
}

fn shortest_trace(context: &Context, counterexample: Counterexample) -> Result<Trace, &'static str> {
    let (problem, Counterexample { claim, goal, mut path }) = (context.problem, counterexample);
    path.truncate(path.iter().position(|state| !goal.formula.holds(state)).map_or(path.len(), |it| it + 1));
    let (mut is_shortest, mut is_within_reach) = (false, false);
    for bound in [problem.first_bound.clone(), path[0].layout.sizes.clone()] {
        let (mut unrolling, cancel) =
            (Unrolling::from_initial(&problem.space, bound), context.cancel.within(tuning::SHORTENING_PATIENCE));
        let shortest = shortest_execution(&mut unrolling, std::slice::from_ref(&goal), path.len() - 1, &cancel);
        is_shortest = shortest.is_some();
        is_within_reach |= is_shortest;
        path = shortest.unwrap_or(path);
    }
    if !is_shortest {
        path = prune(&problem.space, &goal.formula, path, &context.cancel);
    }
    let trace = problem.space.trace(&path, &for_replay(context)).ok_or(NO_REPLAY)?;
    let transitions: Vec<usize> = trace.steps.iter().map(|it| problem.restore_transition(it.transition)).collect();
    let trace = match problem.restore_trace(trace) {
        Ok(trace) => trace,
        Err(doubt) => {
            let (formula, cancel) =
                (&problem.system.claims[claim.0].formula, context.cancel.within(tuning::CONCRETE_PATIENCE));
            let Some(trace) = trace_along(problem.system, formula, &transitions, shrinking(), &cancel) else {
                let steps = transitions.len() + tuning::CONCRETE_STEPS;
                return for_unbounded_sorts(context, claim, steps, tuning::CONCRETE_PATIENCE).ok_or(doubt.reason);
            };
            trace
        }
    };
    // What is too deep for SAT in a small universe is far too deep for unbounded sorts.
    let fewer_steps = trace.steps.len().checked_sub(1).filter(|_| is_within_reach);
    Ok(fewer_steps
        .and_then(|steps| for_unbounded_sorts(context, claim, steps, tuning::SHORTENING_PATIENCE))
        .unwrap_or(trace))
}

pub fn for_unbounded_sorts(context: &Context, ClaimId(claim): ClaimId, steps: usize, patience: Ticks) -> Option<Trace> {
    let system = context.problem.system;
    match bmc(
        system,
        &system.claims[claim].formula,
        Some(steps),
        shrinking(),
        &context.cancel.within(patience),
        &|_| {},
    ) {
        Bounded::Violated(trace) => Some(trace),
        _ => None,
    }
}

fn shrinking() -> Settings {
    Settings { shrink: true, ..Settings::default() }
}
