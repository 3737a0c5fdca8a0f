//! The samples that all workers share, and the runs that make them.

use std::sync::{Arc, Mutex, RwLock};

use pyv_finite::{Block, LANES, Simulator, Space, State, Truth, initial_states, perturb};
use pyv_logic::{Cancel, Mutability};
use rustc_hash::FxHashMap;

use super::frontier::Frontier;
use super::run::{Run, Sample, Start};
use crate::lemma::Lemma;
use crate::tuning;

/// Sort sizes, and the bits of the immutable symbols.
type Universe = (Vec<usize>, Vec<bool>);

pub struct Pool {
    space: Arc<Space>,
    /// Every run is watched for a state that breaks one of these.
    goals: Vec<Arc<Lemma>>,
    cancel: Cancel,
    /// It only grows.
    samples: RwLock<Vec<Sample>>,
    simulators: Mutex<FxHashMap<Vec<usize>, Arc<Simulator>>>,
    frontiers: Mutex<FxHashMap<Vec<usize>, Frontier>>,
    nearby: Mutex<FxHashMap<Universe, Vec<Sample>>>,
}

impl Pool {
    pub fn new(space: &Arc<Space>, goals: Vec<Arc<Lemma>>, cancel: &Cancel) -> Self {
        Self {
            space: space.clone(),
            goals,
            cancel: cancel.clone(),
            samples: RwLock::default(),
            simulators: Mutex::default(),
            frontiers: Mutex::default(),
            nearby: Mutex::default(),
        }
    }

    pub fn since(&self, index: usize) -> Vec<Sample> {
        self.samples.read().expect("no holder panics")[index..].to_vec()
    }

    pub fn states(&self) -> usize {
        self.samples.read().expect("no holder panics").len() * LANES
    }

    pub fn add(&self, samples: &[Sample]) {
        self.samples.write().expect("no holder panics").extend_from_slice(samples);
    }

    /// A few runs at these sizes: from new initial states, and from the rarest states so far.
    pub fn explore(&self, sizes: &[usize], runs: usize, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let mut frontier = self.frontiers.lock().expect("no holder panics").remove(sizes).unwrap_or_default();
        let initial = initial_states(&self.space, sizes, None, tuning::INITIAL_STATES, rng, &self.cancel);
        let mut varied = (!initial.is_empty()).then(|| Block::repeat(&initial));
        varied.iter_mut().for_each(|block| perturb(&self.space, block, rng));
        let initial: Vec<State> = varied.iter().flat_map(|block| (0..LANES).map(|lane| block.lane(lane))).collect();
        let samples = self.deepen(&initial, &mut frontier, runs, rng);
        self.frontiers.lock().expect("no holder panics").insert(sizes.to_vec(), frontier);
        samples
    }

    /// Reachable states with the same universe and immutable symbols as `state`.
    pub fn near(&self, state: &State, runs: usize, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let tables = self.space.tables().iter().enumerate().filter(|(_, it)| it.mutability == Mutability::Immutable);
        let fixed = tables.flat_map(|(table, _)| &state.bits[state.layout.bits(table)]).copied().collect();
        let universe = (state.layout.sizes.clone(), fixed);
        if let Some(known) = self.nearby.lock().expect("no holder panics").get(&universe) {
            return known.clone();
        }
        let initial =
            initial_states(&self.space, &universe.0, Some(state), tuning::NEARBY_INITIAL_STATES, rng, &self.cancel);
        let samples = self.deepen(&initial, &mut Frontier::default(), runs, rng);
        self.add(&samples);
        self.nearby.lock().expect("no holder panics").insert(universe, samples.clone());
        samples
    }

    fn deepen(&self, initial: &[State], frontier: &mut Frontier, runs: usize, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let mut all = Vec::new();
        for run in (0..runs).filter(|_| !initial.is_empty()) {
            let fraction = if run == 0 { tuning::FIRST_FRESH_FRACTION } else { tuning::LATER_FRESH_FRACTION };
            let fresh = (fraction * LANES as f64) as usize;
            let draw = |lane: usize| match (lane >= fresh).then(|| frontier.draw(rng)).flatten() {
                Some((state, place)) => (state, Some(place)),
                None => (initial[(lane + run * fresh) % initial.len()].clone(), None),
            };
            let (states, places): (Vec<_>, Vec<_>) = (0..LANES).map(draw).unzip();
            let samples = self.run(&states, Start::Resumed(places), rng);
            samples.iter().for_each(|it| frontier.observe(&self.space, it, rng));
            all.extend(samples);
        }
        all
    }

    /// The states at ever longer intervals of a run, and the first that break each goal.
    pub fn run(&self, states: &[State], start: Start, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let first = Arc::new(Block::repeat(states));
        let known = self.simulators.lock().expect("no holder panics").get(&first.layout.sizes).cloned();
        let simulator = known.unwrap_or_else(|| Arc::new(Simulator::new(&self.space, &first.layout)));
        self.simulators.lock().expect("no holder panics").insert(first.layout.sizes.clone(), simulator.clone());
        let run = Arc::new(Run { simulator, seed: rng.u64(..), first: first.clone(), start });
        let mut unbroken: Vec<&Arc<Lemma>> = self.goals.iter().collect();
        let (mut executions, mut due) = (run.simulator.run((*first).clone(), run.seed), tuning::FIRST_KEPT_SWEEP);
        let mut samples = vec![Sample { block: first, run: run.clone(), sweeps: 0 }];
        for sweep in (1..=tuning::SWEEPS).take_while(|_| !self.cancel.is_stopped()) {
            let block = executions.sweep();
            let broken = unbroken.extract_if(.., |goal| (!goal.formula.holds(block)).any()).count();
            if (broken > 0 || sweep >= due) && samples.last().is_none_or(|last| last.block.bits != block.bits) {
                samples.push(Sample { block: Arc::new(block.clone()), run: run.clone(), sweeps: sweep });
                due = 2 * sweep + 1;
            }
        }
        samples
    }
}
