//! Random runs, which show cheaply that most goals need no proof. Nothing that a user sees rests on them.

use std::sync::Arc;

use itertools::Itertools;
use pyv_finite::{Block, Formula, Mutator, Simulator, Space, Truth, initial_states};
use pyv_logic::Cancel;

use crate::goal::Goal;
use crate::sizes::universe;

/// Nearly everything happens with two elements of each sort. Quorums that must overlap in several members need more.
const SIZES: [usize; 3] = [2, 3, 4];
/// Each takes SAT calls, so few are drawn, and cheap changes make the runs differ.
const INITIAL_STATES: usize = 4;
/// A sweep offers each transition about once. Runs end when this many in a row have reached nothing new.
const IDLE_SWEEPS: usize = 24;

/// A goal that no run has reached yet.
struct Watched {
    goal: Goal,
    /// That of a premise, unless it is too large.
    formula: Option<Formula>,
}

/// Those of `goals` that no random run reaches. A model that is too large has no `space`.
pub(crate) fn unseen(space: Option<&Arc<Space>>, goals: Vec<Goal>, cancel: &Cancel) -> Vec<Goal> {
    let Some(space) = space else { return goals };
    let watch = |goal: Goal| match &goal {
        Goal::Premise { formula, .. } => Watched { formula: space.compile(formula), goal },
        Goal::Action(_) => Watched { formula: None, goal },
    };
    let (mut watched, mut rng) = (goals.into_iter().map(watch).collect_vec(), fastrand::Rng::with_seed(0));
    for sizes in SIZES.into_iter().map_while(|size| universe(space, size)) {
        if watched.is_empty() || cancel.is_stopped() {
            break;
        }
        let initial = initial_states(space, &sizes, None, INITIAL_STATES, &mut rng, cancel);
        if !initial.is_empty() {
            let mut start = Block::repeat(&initial);
            Mutator::new(space, &start).scramble(&mut start, &mut rng);
            run(space, start, rng.u64(..), &mut watched, cancel);
        }
    }
    watched.into_iter().map(|it| it.goal).collect()
}

/// Runs from each lane of `start`, and stops watching what the runs reach.
fn run(space: &Space, start: Block, seed: u64, watched: &mut Vec<Watched>, cancel: &Cancel) {
    let simulator = Simulator::new(space, &start.layout);
    drop_reached(watched, &simulator, &start);
    let (mut runs, mut idle) = (simulator.run(start, seed), 0);
    while !watched.is_empty() && idle < IDLE_SWEEPS && !cancel.is_stopped() {
        let before = watched.len();
        drop_reached(watched, &simulator, runs.sweep());
        idle = if watched.len() < before { 0 } else { idle + 1 };
    }
}

fn drop_reached(watched: &mut Vec<Watched>, simulator: &Simulator, states: &Block) {
    let unfired = simulator.unfired();
    watched.retain(|it| match &it.goal {
        Goal::Action(transitions) => transitions.iter().all(|it| unfired.contains(it)),
        Goal::Premise { .. } => it.formula.as_ref().is_none_or(|it| !it.holds(states).any()),
    });
}
