//! Bounded model checking in small universes, which can pause and go on.

use std::sync::Arc;

use pyv_finite::{Space, State, Unrolling};
use pyv_logic::Cancel;

use crate::lemma::Lemma;

/// This caps the memory.
const MAX_VARIABLES: usize = 500_000;

pub(crate) struct BoundedSearch(Unrolling);

impl BoundedSearch {
    pub fn new(space: &Arc<Space>, bounds: Vec<usize>) -> Self {
        Self(Unrolling::from_initial(space, bounds))
    }

    /// A shortest execution of at most `steps` steps that breaks one of `goals`, in a smallest universe.
    pub fn run(&mut self, goals: &[&Lemma], steps: usize, cancel: &Cancel) -> Option<Vec<State>> {
        let Self(query) = self;
        while query.variables() < MAX_VARIABLES {
            let each: Vec<_> = goals.iter().map(|goal| query.deny(&goal.formula, query.steps())).collect();
            let broken = query.one_of(each.clone());
            let found = query.solve(&[broken], cancel);
            if found == Some(true) {
                query.shrink_sorts(&mut vec![broken], cancel);
                return Some(query.states());
            }
            each.into_iter().for_each(|lit| query.retire(lit));
            if found.is_none() || query.steps() == steps {
                break;
            }
            query.add_step();
        }
        None
    }
}
