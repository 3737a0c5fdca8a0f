//! Leaves steps out of an execution that is too long for a search of all shorter ones.
//!
//! Only the order of the transitions is kept. SAT finds the arguments, the first state and the universe anew.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Formula, Lit, Space, State, Unrolling};
use pyv_logic::{Cancel, Ticks};
use tracing::debug;

/// The user is waiting. Twenty steps of Paxos take up to half of it.
const PATIENCE: Ticks = Ticks::millions(5000);
/// Steps that can only go together are seldom more than these.
const MOST_SCATTERED: usize = 5;
/// For one query that leaves the solver a choice of transitions. Those that succeed take far less.
const LOOSE_PATIENCE: Ticks = Ticks::millions(400);

/// An execution that breaks `goal`, as `path` does, and from which no step can be left out if there was time.
pub fn prune(space: &Arc<Space>, goal: &Formula, mut path: Vec<State>, cancel: &Cancel) -> Vec<State> {
    let cancel = &cancel.within(PATIENCE);
    while let Some(trace) = space.trace(&path, cancel) {
        let bound = path[0].layout.sizes.clone();
        let order = trace.steps.iter().map(|it| it.transition).collect_vec();
        debug!(steps = order.len(), "leaving steps out");
        let shorter_by = |count: usize| Shorter::new(space, &bound, goal, &order, count, cancel);
        let halves = std::iter::successors(Some(order.len().div_ceil(2)), |&it| (it > 1).then_some(it / 2));
        let found = (halves.filter_map(shorter_by).find_map(|it| it.without_a_stretch(cancel)))
            .or_else(|| (2..=MOST_SCATTERED).filter_map(shorter_by).find_map(|it| it.without_any(cancel)));
        match found {
            Some(shorter) => path = shorter,
            None => break,
        }
    }
    path
}

/// The executions that break the goal, and have `fewer` steps less than `order` has.
struct Shorter<'a> {
    unrolling: Unrolling,
    broken: Lit,
    order: &'a [usize],
    fewer: usize,
}

impl<'a> Shorter<'a> {
    fn new(
        space: &Arc<Space>,
        bound: &[usize],
        goal: &Formula,
        order: &'a [usize],
        fewer: usize,
        cancel: &Cancel,
    ) -> Option<Self> {
        let steps = order.len().checked_sub(fewer).filter(|_| fewer > 0 && !cancel.is_stopped())?;
        let mut unrolling = Unrolling::from_initial(space, bound.to_vec());
        for _ in 0..steps {
            (!cancel.is_stopped()).then(|| unrolling.add_step())?;
        }
        Some(Self { broken: unrolling.deny(goal, steps), unrolling, order, fewer })
    }

    /// One that skips some steps in a row.
    fn without_a_stretch(mut self, cancel: &Cancel) -> Option<Vec<State>> {
        (0..=self.unrolling.steps()).rev().step_by(self.fewer).find_map(|start| {
            let kept = self.order[..start].iter().chain(&self.order[start + self.fewer..]);
            let taken = kept.enumerate().map(|(step, &it)| self.unrolling.takes(step, it)).collect();
            self.solve(taken, cancel)
        })
    }

    /// One that skips steps anywhere: each of its own is one of those that could have moved up to that place.
    fn without_any(mut self, cancel: &Cancel) -> Option<Vec<State>> {
        let choices = self.order.windows(self.fewer + 1).enumerate().map(|(step, nearby)| {
            let ways = nearby.iter().unique().map(|&it| self.unrolling.takes(step, it)).collect_vec();
            self.unrolling.one_of(ways)
        });
        let choices = choices.collect();
        self.solve(choices, &cancel.within(LOOSE_PATIENCE))
    }

    fn solve(&mut self, mut assumptions: Vec<Lit>, cancel: &Cancel) -> Option<Vec<State>> {
        assumptions.push(self.broken);
        self.unrolling.solve(&assumptions, cancel)?.then(|| {
            self.unrolling.shrink(&mut assumptions, &cancel.within(LOOSE_PATIENCE));
            // The new arguments may make some steps do nothing.
            self.unrolling.states().into_iter().dedup().collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps that are left of a run that takes these transitions.
    fn pruned(order: &[usize]) -> Vec<usize> {
        let text = "mutable relation held  mutable relation noise  mutable relation key  mutable relation open
            init !held & !noise & !key & !open
            transition take() modifies held  !held & new(held)
            transition give() modifies held  held & !new(held)
            transition hum() modifies noise  new(noise) <-> !noise
            transition find() modifies key  new(key)
            transition turn() modifies open  key & !held & new(open)
            safety !open";
        let (system, cancel) = (&pyv_model::analyze(text).model.unwrap().system, Cancel::default());
        let space = Space::new(system, &cancel).unwrap();
        let mut unrolling = Unrolling::from_initial(&space, Vec::new());
        order.iter().for_each(|_| unrolling.add_step());
        let taken = order.iter().enumerate().map(|(step, &it)| unrolling.takes(step, it)).collect_vec();
        assert_eq!(unrolling.solve(&taken, &cancel), Some(true));
        let path = prune(&space, &space.compile(&system.claims[0].formula).unwrap(), unrolling.states(), &cancel);
        space.trace(&path, &cancel).unwrap().steps.iter().map(|it| it.transition).collect()
    }

    #[test]
    fn needless_steps_go_even_if_they_can_only_go_together() {
        assert_eq!(pruned(&[2, 2, 2, 3, 2, 4]), [3, 4]);
        assert_eq!(pruned(&[0, 3, 1, 4]), [3, 4]);
        assert_eq!(pruned(&[3, 4]), [3, 4]);
    }
}
