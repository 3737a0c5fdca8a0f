//! Bounded model checking (Biere, Cimatti, Clarke and Zhu, TACAS 1999) in small universes, which can pause and go on.

use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use pyv_finite::{State, Unrolling};
use pyv_logic::Cancel;
use tracing::debug;

use super::check_with_wide_numbers;
use crate::ic3::{Context, add_execution};
use crate::lemma::Lemma;
use crate::meter::Phase;
use crate::tuning;

/// For the bugs that need more luck than random executions have.
#[derive(Default)]
pub struct BoundedModelChecker {
    /// As far as it has got, once it has started.
    unrolling: Mutex<Option<Unrolling>>,
}

impl BoundedModelChecker {
    /// Goes on for one slice.
    pub fn resume(&self, context: &mut Context) {
        let problem = context.problem;
        let goals = context.board().frames.live().map(|it| it.lemma.clone()).filter(|it| it.is_goal()).collect_vec();
        let mut unrolling = self.unrolling.lock().unwrap_or_else(PoisonError::into_inner);
        let execution = context.meter.measure(Phase::BoundedCheck, || {
            let (start, slice) =
                (|| Unrolling::from_initial(&problem.space, problem.first_bound.clone()), tuning::BMC_SLICE);
            let (unrolling, cancel) = (unrolling.get_or_insert_with(start), context.cancel.within(slice));
            let execution = shortest_execution(unrolling, &goals, usize::MAX, &cancel);
            debug!(steps = unrolling.steps(), "bounded model checking");
            execution
        });
        if let Some(execution) = execution {
            add_execution(context, &execution);
        } else {
            // It cannot be resumed, so each try is as long as all before it.
            check_with_wide_numbers(context, &goals, context.meter.spent(Phase::BoundedCheck));
        }
    }

    /// Whether it has outgrown its memory.
    pub fn is_exhausted(&self) -> bool {
        self.unrolling.try_lock().is_ok_and(|it| it.as_ref().is_some_and(is_too_large))
    }
}

fn is_too_large(unrolling: &Unrolling) -> bool {
    unrolling.variables() >= tuning::MAX_BMC_VARIABLES
}

/// A shortest execution that extends the unrolling to at most `steps` steps and breaks one of `goals`, in a smallest universe.
pub fn shortest_execution(
    unrolling: &mut Unrolling,
    goals: &[Arc<Lemma>],
    steps: usize,
    cancel: &Cancel,
) -> Option<Vec<State>> {
    while !is_too_large(unrolling) {
        let each = goals.iter().map(|goal| unrolling.deny(&goal.formula, unrolling.steps())).collect_vec();
        let broken = unrolling.one_of(each.clone());
        let found = unrolling.solve(&[broken], cancel);
        if found == Some(true) {
            unrolling.shrink(&mut vec![broken], cancel);
            return Some(unrolling.states());
        }
        each.into_iter().for_each(|lit| unrolling.retire(lit));
        if found.is_none() || unrolling.steps() == steps {
            break;
        }
        unrolling.add_step();
    }
    None
}
