//! Chooses where runs start, so that they reach states unlike those that are known.

use pyv_finite::{Block, LANES, Mutator, State, initial_states};

use super::frontier::Frontier;
use super::run::{Sample, Start};
use super::runner::Runner;
use super::starved::executions_that_take;
use crate::tuning;

/// At one choice of sizes.
pub struct Exploration<'a> {
    pub runner: &'a Runner,
    pub sizes: &'a [usize],
    pub frontier: &'a mut Frontier,
    pub rng: &'a mut fastrand::Rng,
}

impl Exploration<'_> {
    /// Some runs in a row. If there are several, a solver may be asked for the transitions that they never take.
    pub fn round(&mut self, runs: usize, may_ask_solver: bool) -> Vec<Sample> {
        let starts = self.starts();
        let mut samples = self.deepen(&starts, runs);
        // Sizes that get one run are drawn at random, and are often too small for some transition.
        samples.extend(if runs > 1 && may_ask_solver { self.feed_starved() } else { Vec::new() });
        samples
    }

    /// A block's worth of initial states: some at random, and some like those that have led to rare states.
    pub fn starts(&mut self) -> Vec<State> {
        let (Runner { space, cancel, .. }, rng) = (self.runner, &mut *self.rng);
        let drawn = initial_states(space, self.sizes, None, tuning::INITIAL_STATES, rng, cancel);
        if drawn.is_empty() {
            return drawn;
        }
        let mut random = Block::repeat(&drawn);
        let mutator = Mutator::new(space, &random);
        mutator.scramble(&mut random, rng);
        let roots: Vec<_> =
            (0..tuning::PROVEN_STARTS).filter_map(|_| Some(self.frontier.draw(rng)?.1.root())).collect();
        let mut proven = (!roots.is_empty()).then(|| Block::repeat(&roots));
        proven.iter_mut().for_each(|block| mutator.nudge(block, rng));
        let source = |_| proven.as_ref().filter(|_| rng.f64() < tuning::PROVEN_START_FRACTION).unwrap_or(&random);
        (0..LANES).map(source).enumerate().map(|(lane, block)| block.lane(lane)).collect()
    }

    /// Runs in a row, with some lanes from `initial` and the others from the rarest states so far.
    pub fn deepen(&mut self, initial: &[State], runs: usize) -> Vec<Sample> {
        let mut all = Vec::new();
        for run in (0..runs).filter(|_| !initial.is_empty()) {
            let fraction = if run == 0 { tuning::FIRST_FRESH_FRACTION } else { tuning::LATER_FRESH_FRACTION };
            let fresh = (fraction * LANES as f64) as usize;
            let draw = |lane: usize| match (lane >= fresh).then(|| self.frontier.draw(self.rng)).flatten() {
                Some((state, place)) => (state, Some(place)),
                None => (initial[(lane + run * fresh) % initial.len()].clone(), None),
            };
            let (states, places): (Vec<_>, Vec<_>) = (0..LANES).map(draw).unzip();
            all.extend(self.run(&states, Start::Resumed(places)));
        }
        all
    }

    /// Runs from executions that take the transitions which no run at these sizes has.
    pub fn feed_starved(&mut self) -> Vec<Sample> {
        self.frontier.visits += 1;
        let unfired = self.runner.unfired(self.sizes);
        if unfired.is_empty() || !self.frontier.visits.is_power_of_two() {
            return Vec::new();
        }
        let cancel = self.runner.cancel.within(tuning::STARVED_PATIENCE * self.frontier.visits);
        let longest = executions_that_take(&self.runner.space, self.sizes, unfired, &cancel).into_iter().rev();
        longest.take(tuning::STARVED_RUNS).flat_map(|path| self.run(&path, Start::Reached(path.clone()))).collect()
    }

    fn run(&mut self, states: &[State], start: Start) -> Vec<Sample> {
        let samples = self.runner.run(states, start, self.rng);
        samples.iter().for_each(|it| self.frontier.observe(&self.runner.space, it, self.rng));
        samples
    }
}
