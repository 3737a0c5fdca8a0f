//! Shortest runs, by bounded model checking over every universe up to a small one.

use std::sync::Arc;

use itertools::Itertools;
use pyv_check::replay_violation;
use pyv_finite::{Lit, Space, Unrolling};
use pyv_logic::{Cancel, Term, Trace};

use crate::goal::{Goal, run_along};
use crate::sizes::universe;

/// The first that the model can afford is used. A run seldom gets shorter with more than three elements of a sort.
const BOUNDS: [usize; 2] = [3, 2];
/// A longer unrolling would take hundreds of megabytes.
const MOST_VARIABLES: usize = 500_000;

/// Takes from `open` each goal that it finds a run for.
pub(crate) fn find_runs(
    space: &Arc<Space>,
    open: &mut Vec<Goal>,
    cancel: &Cancel,
    on_run: &mut dyn FnMut(&Goal, Trace),
) {
    let Some(bounds) = BOUNDS.into_iter().find_map(|size| universe(space, size)) else { return };
    let mut unrolling = Unrolling::from_initial(space, bounds);
    loop {
        open.retain(|goal| run_to(space, &mut unrolling, goal, cancel).map(|run| on_run(goal, run)).is_none());
        if cancel.is_stopped() || unrolling.variables() > MOST_VARIABLES || open.is_empty() {
            return;
        }
        unrolling.add_step();
    }
}

/// A replayed run of exactly as many steps as the unrolling has, in a smallest universe.
fn run_to(space: &Arc<Space>, unrolling: &mut Unrolling, goal: &Goal, cancel: &Cancel) -> Option<Trace> {
    let reached = reaches(space, unrolling, goal)?;
    let is_found = unrolling.solve(&[reached], cancel) == Some(true);
    if is_found {
        unrolling.shrink(&mut vec![reached], cancel);
    }
    unrolling.retire(reached);
    let (system, run) = (&space.system, is_found.then(|| space.trace(&unrolling.states(), cancel))??);
    let false_at_the_end = match goal {
        Goal::Premise { formula, .. } => formula.clone().negate(),
        Goal::Action(transitions) => {
            let taken = run.steps.iter().map(|it| it.transition).collect_vec();
            let (last, before) = taken.split_last()?;
            // Two states may be joined by several transitions, and the trace names the first.
            if !transitions.contains(last) {
                return transitions.iter().find_map(|&last| run_along(system, before, last, cancel));
            }
            Term::Bool(false)
        }
    };
    replay_violation(system, &run, &false_at_the_end, cancel).is_ok().then_some(run)
}

/// A literal under which the unrolling ends by reaching the goal.
fn reaches(space: &Space, unrolling: &mut Unrolling, goal: &Goal) -> Option<Lit> {
    match goal {
        Goal::Premise { formula, .. } => Some(unrolling.assume(&space.compile(formula)?, unrolling.steps())),
        Goal::Action(transitions) => {
            let last = unrolling.steps().checked_sub(1)?;
            let ways = transitions.iter().map(|&it| unrolling.takes(last, it)).collect_vec();
            Some(unrolling.one_of(ways))
        }
    }
}
