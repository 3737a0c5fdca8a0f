//! Executions found by SAT, for the transitions that random ones never get to take.

use std::sync::Arc;

use pyv_finite::{Space, State, Unrolling};
use pyv_logic::Cancel;

use crate::tuning;

/// Executions at exactly these sizes, each a shortest one that ends with one of `transitions`. As many as there is time for.
pub fn executions_that_take(
    space: &Arc<Space>,
    sizes: &[usize],
    mut transitions: Vec<usize>,
    cancel: &Cancel,
) -> Vec<Vec<State>> {
    let (mut unrolling, mut executions) = (Unrolling::from_initial(space, sizes.to_vec()), Vec::new());
    unrolling.has_sizes(sizes).into_iter().for_each(|lit| unrolling.retire(!lit));
    for step in 0..tuning::STARVED_STEPS {
        if transitions.is_empty() || cancel.is_stopped() {
            break;
        }
        unrolling.add_step();
        let mut is_taken = |&transition: &usize| {
            let is_found = unrolling.solve(&[unrolling.takes(step, transition)], cancel) == Some(true);
            executions.extend(is_found.then(|| unrolling.states()));
            is_found
        };
        transitions.retain(|it| !is_taken(it));
    }
    executions
}
