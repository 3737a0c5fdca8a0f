//! Reachable states for a caller that has formulas of its own to test.

use std::sync::Arc;

use itertools::Itertools;
use pyv_check::replay_violation;
use pyv_finite::{Formula, LANES, Space, State, Unrolling};
use pyv_logic::{Cancel, System, Term, Trace};

use super::pool::Pool;
use super::run::Sample;
use super::sizes::choose_sizes;
use crate::pose::first_bound;
use crate::tuning;

/// States of random executions, in small universes. The same system always gives the same ones.
pub struct Samples {
    /// `None` if the system is too large to sample.
    space: Option<Arc<Space>>,
    /// Those of the smallest universes first.
    samples: Vec<Sample>,
}

impl Samples {
    /// Takes at most about a second. If `cancel` stops it, it has the states so far.
    pub fn collect(system: &System, cancel: &Cancel) -> Self {
        // The space outlives `cancel`, and grounds only small universes.
        let space = Space::new(system, &Cancel::default());
        let Some(space) = space.filter(|it| it.ground_size(&first_bound(it)) < tuning::MAX_GATES) else {
            return Self { space: None, samples: Vec::new() };
        };
        let (cancel, mut rng) = (cancel.within(tuning::COLLECTION), fastrand::Rng::with_seed(0));
        let pool = Pool::new(&space, Vec::new(), &cancel);
        for _ in 0..tuning::COLLECTION_ROUNDS {
            if cancel.is_stopped() || pool.states() >= tuning::COLLECTED_STATES {
                break;
            }
            let (sizes, runs) = choose_sizes(&space, &first_bound(&space), &[], &mut rng);
            pool.add(&pool.explore(&sizes, &mut rng, |it| it.round(runs, true)));
        }
        let samples = pool.since(0).into_iter().sorted_by_key(|it| it.block.bits.len()).collect();
        Self { space: Some(space), samples }
    }

    /// How many there are, with repeats.
    pub fn states(&self) -> usize {
        self.samples.len() * LANES
    }

    /// Whether a closed one-state formula is true in all. One that is too large to evaluate counts as false.
    pub fn all_satisfy(&self, formula: &Term) -> bool {
        self.space.as_ref().is_none_or(|space| {
            space.compile(&formula.clone().negate()).is_some_and(|broken| self.meeting(&broken).next().is_none())
        })
    }

    /// A short trace to a state in which the closed formula is true, if a sample is one. The evaluator has replayed it.
    pub fn trace_to(&self, wanted: &Term, cancel: &Cancel) -> Option<Trace> {
        let space = self.space.as_ref()?;
        let formula = space.compile(wanted)?;
        let path_to = |(sample, lane): (&Sample, usize)| {
            sample.place(lane).path().into_iter().take_while_inclusive(|it| !formula.holds(it)).collect_vec()
        };
        let path = self.meeting(&formula).take(tuning::COMPARED_PATHS).map(path_to).min_by_key(Vec::len)?;
        let limit = || cancel.within(tuning::SAMPLE_SHORTENING);
        let path = match shortest(space, &formula, &path, &limit()) {
            Some(shortest) => shortest,
            None => without_idle_steps(space, &formula, &path, &limit()).unwrap_or(path),
        };
        let trace = space.trace(&path, cancel)?;
        replay_violation(&space.system, &trace, &wanted.clone().negate(), cancel).ok().map(|()| trace)
    }

    /// The blocks in which the formula is true somewhere, each with such a lane.
    fn meeting<'a>(&'a self, formula: &'a Formula) -> impl Iterator<Item = (&'a Sample, usize)> {
        self.samples.iter().filter_map(|it| Some((it, formula.holds(&*it.block).first()?)))
    }
}

/// By bounded model checking, in a smallest universe within that of `path`. `None` if stopped.
fn shortest(space: &Arc<Space>, wanted: &Formula, path: &[State], cancel: &Cancel) -> Option<Vec<State>> {
    let mut unrolling = Unrolling::from_initial(space, path[0].layout.sizes.clone());
    for step in 0..path.len() {
        let reached = unrolling.assume(wanted, step);
        if unrolling.solve(&[reached], cancel)? {
            unrolling.shrink(&mut vec![reached], cancel);
            return Some(unrolling.states());
        }
        unrolling.retire(reached);
        unrolling.add_step();
    }
    None
}

/// Leaves out each step that the others can do without, the last first, for as long as there is time.
fn without_idle_steps(space: &Arc<Space>, wanted: &Formula, path: &[State], cancel: &Cancel) -> Option<Vec<State>> {
    let mut transitions = space.trace(path, cancel)?.steps.iter().map(|it| it.transition).collect_vec();
    let (mut unrolling, mut best) = (Unrolling::new(space, path[0].layout.sizes.clone(), 0), None);
    let start = [unrolling.has_sizes(&path[0].layout.sizes), unrolling.agrees(0, &path[0], |_| true)].concat();
    start.into_iter().for_each(|lit| unrolling.retire(!lit));
    while unrolling.steps() + 1 < transitions.len() && !cancel.is_stopped() {
        unrolling.add_step();
    }
    for index in (0..transitions.len()).rev().take_while(|_| !cancel.is_stopped()) {
        let fewer = [&transitions[..index], &transitions[index + 1..]].concat();
        let mut assumptions = fewer.iter().enumerate().map(|(step, &it)| unrolling.takes(step, it)).collect_vec();
        assumptions.push(unrolling.assume(wanted, fewer.len()));
        if unrolling.solve(&assumptions, &cancel.within(tuning::IDLE_STEP_PATIENCE)) == Some(true) {
            (best, transitions) = (Some(unrolling.states()[..=fewer.len()].to_vec()), fewer);
        }
    }
    best
}
