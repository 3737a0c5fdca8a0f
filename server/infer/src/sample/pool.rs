//! The samples that all workers share.

use std::sync::{Arc, Mutex, RwLock};

use pyv_finite::{ControlFlow, LANES, Space, State, initial_states};
use pyv_logic::Cancel;
use rustc_hash::FxHashMap;

use super::explore::Exploration;
use super::frontier::Frontier;
use super::novelty::NoveltySearch;
use super::run::Sample;
use super::runner::Runner;
use super::sizes::novelty_sizes;
use crate::lemma::Lemma;
use crate::tuning;

/// Sort sizes, and the bits of the rigid tables.
type Universe = (Vec<usize>, Vec<bool>);

pub struct Pool {
    pub runner: Runner,
    /// It only grows.
    samples: RwLock<Vec<Sample>>,
    frontiers: Mutex<FxHashMap<Vec<usize>, Frontier>>,
    /// A worker takes it out to go on with it.
    novelty: Mutex<Option<NoveltySearch>>,
    /// As far as it has been traced.
    pub flow: Arc<Mutex<ControlFlow>>,
    nearby: Mutex<FxHashMap<Universe, Vec<Sample>>>,
    /// The sizes of the last few states that refuted a lemma.
    fruitful: Mutex<Vec<Vec<usize>>>,
}

impl Pool {
    pub fn new(space: &Arc<Space>, goals: Vec<Arc<Lemma>>, cancel: &Cancel) -> Self {
        let (samples, frontiers, novelty, flow, nearby, fruitful) = Default::default();
        Self { runner: Runner::new(space, goals, cancel), samples, frontiers, novelty, flow, nearby, fruitful }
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

    /// Lends out the exploration of these sizes, which goes on from the rarest states so far.
    pub fn explore<T>(&self, sizes: &[usize], rng: &mut fastrand::Rng, go: impl FnOnce(&mut Exploration) -> T) -> T {
        let mut frontier = self.frontiers.lock().expect("no holder panics").remove(sizes).unwrap_or_default();
        let result = go(&mut Exploration { runner: &self.runner, sizes, frontier: &mut frontier, rng });
        self.frontiers.lock().expect("no holder panics").insert(sizes.to_vec(), frontier);
        result
    }

    /// Goes on with the search for novel states, or begins one at other sizes.
    pub fn seek_novelty(&self, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let last = self.novelty.lock().expect("no holder panics").take();
        let mut search = match last {
            Some(search) if !search.is_spent() => search,
            _ => NoveltySearch::new(novelty_sizes(&self.runner.space, last.is_some(), rng)),
        };
        let samples = self.explore(&search.sizes.clone(), rng, |it| search.round(it));
        *self.novelty.lock().expect("no holder panics") = Some(search);
        samples
    }

    /// Adds to the control flow what one sweep from each sample shows.
    pub fn trace_flow(&self, samples: &[Sample], rng: &mut fastrand::Rng) {
        let mut flow = self.flow.lock().expect("no holder panics");
        samples
            .iter()
            .for_each(|it| it.run.simulator.trace_flow(&self.runner.space, &it.block, rng.u64(..), &mut flow));
    }

    /// Reachable states with the same universe and rigid tables as `state`.
    pub fn near(&self, state: &State, runs: usize, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let (runner @ Runner { space, cancel, .. }, sizes) = (&self.runner, &state.layout.sizes);
        let rigid = (0..space.tables().len()).filter(|&it| space.is_rigid(it));
        let universe = (sizes.clone(), rigid.flat_map(|it| &state.bits[state.layout.bits(it)]).copied().collect());
        if let Some(known) = self.nearby.lock().expect("no holder panics").get(&universe) {
            return known.clone();
        }
        let initial = initial_states(space, sizes, Some(state), tuning::NEARBY_INITIAL_STATES, rng, cancel);
        let samples = Exploration { runner, sizes, frontier: &mut Frontier::default(), rng }.deepen(&initial, runs);
        self.add(&samples);
        self.nearby.lock().expect("no holder panics").insert(universe, samples.clone());
        samples
    }

    /// A reachable state that refutes a lemma is of a kind that the samples lack, so later runs look around it.
    pub fn follow_up(&self, sample: &Sample, lane: usize) {
        let (sizes, mut fruitful) = (&sample.block.layout.sizes, self.fruitful.lock().expect("no holder panics"));
        fruitful.insert(0, sizes.clone());
        fruitful.truncate(tuning::FRUITFUL_MEMORY);
        let mut frontiers = self.frontiers.lock().expect("no holder panics");
        let frontier = frontiers.entry(sizes.clone()).or_default();
        (0..tuning::REFUTATION_WEIGHT).for_each(|_| frontier.keep(sample, lane));
    }

    pub fn fruitful_sizes(&self) -> Vec<Vec<usize>> {
        self.fruitful.lock().expect("no holder panics").clone()
    }
}
