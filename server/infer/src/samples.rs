//! Reachable states, sampled by random executions. They are the positive constraints, and they
//! show most bugs at once.

use std::sync::{Arc, Mutex, RwLock};

use pyv_finite::{Block, LANES, Lanes, Simulator, Space, State, Truth, initial_states};
use pyv_logic::{Cancel, Mutability};
use rustc_hash::FxHashMap;

use crate::lemma::Lemma;

/// No run is kept past this many bytes of samples, unless it breaks a goal.
const MEMORY: usize = 256 << 20;
const INITIAL_STATES: usize = 24;

#[derive(Clone)]
pub(crate) struct Sample {
    pub block: Arc<Block>,
    run: Arc<Run>,
    sweeps: usize,
}

/// What it takes to repeat a run.
struct Run {
    simulator: Arc<Simulator>,
    seed: u64,
    start: Start,
}

pub(crate) enum Start {
    Initial(Vec<State>),
    /// Every state of a path from an initial state.
    Reached(Vec<State>),
    /// Every state of a path whose first state no lemma within this budget excludes.
    Presumed(Vec<State>, usize),
}

/// Sort sizes, and perhaps the bits of the immutable symbols.
type Universe = (Vec<usize>, Vec<bool>);

pub(crate) struct Samples {
    space: Arc<Space>,
    /// Every run is watched for a state that breaks one of these.
    goals: Vec<Arc<Lemma>>,
    cancel: Cancel,
    /// The samples, to which runs are only ever added, and their size in bytes.
    pool: RwLock<(Vec<Sample>, usize)>,
    simulators: Mutex<FxHashMap<Vec<usize>, Arc<Simulator>>>,
    initial: Mutex<FxHashMap<Vec<usize>, Vec<State>>>,
    nearby: Mutex<FxHashMap<Universe, Vec<Sample>>>,
}

impl Start {
    fn states(&self) -> &[State] {
        let (Self::Initial(states) | Self::Reached(states) | Self::Presumed(states, _)) = self;
        states
    }
}

impl Sample {
    /// The budget under which its states are presumed reachable, unless they really are.
    pub fn presumed_at(&self) -> Option<usize> {
        if let Start::Presumed(_, budget) = self.run.start { Some(budget) } else { None }
    }

    /// A lane in which the lemma is false.
    pub fn breaks(&self, lemma: &Lemma) -> Option<usize> {
        (!lemma.formula.holds(&*self.block)).first()
    }

    /// A lane that holds exactly `state`.
    pub fn find(&self, state: &State) -> Option<usize> {
        let pairs = (self.block.layout == state.layout).then(|| self.block.bits.iter().zip(&state.bits))?;
        pairs.fold(Lanes::ALL, |same, (lanes, &bit)| same & lanes.signed(bit)).first()
    }

    /// The execution that ends in this lane.
    pub fn path(&self, lane: usize) -> Vec<State> {
        let Run { simulator, seed, start } = &*self.run;
        let before = if let Start::Reached(path) = start { &path[..lane % path.len()] } else { &[] };
        [before, &simulator.replay(Block::repeat(start.states()), *seed, self.sweeps, lane)].concat()
    }
}

impl Samples {
    pub fn new(space: &Arc<Space>, goals: Vec<Arc<Lemma>>, cancel: &Cancel) -> Self {
        Self {
            space: space.clone(),
            goals,
            cancel: cancel.clone(),
            pool: RwLock::default(),
            simulators: Mutex::default(),
            initial: Mutex::default(),
            nearby: Mutex::default(),
        }
    }

    pub fn since(&self, index: usize) -> Vec<Sample> {
        self.pool.read().expect("no holder panics").0[index..].to_vec()
    }

    pub fn states(&self) -> usize {
        self.pool.read().expect("no holder panics").0.len() * LANES
    }

    pub fn add(&self, samples: &[Sample]) {
        let (pool, bytes) = &mut *self.pool.write().expect("no holder panics");
        *bytes += samples.iter().map(|it| size_of_val(&it.block.bits[..])).sum::<usize>();
        pool.extend_from_slice(samples);
    }

    fn is_full(&self) -> bool {
        self.pool.read().expect("no holder panics").1 > MEMORY
    }

    /// Runs from random initial states of these sizes. Returns whether a goal broke.
    pub fn explore(&self, sizes: &[usize], sweeps: usize, keep: bool, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let known = self.initial.lock().expect("no holder panics").get(sizes).cloned();
        let states = known.filter(|it| it.len() < 2 || rng.u8(..4) > 0).unwrap_or_else(|| {
            let states = initial_states(&self.space, sizes, None, INITIAL_STATES, rng, &self.cancel);
            self.initial.lock().expect("no holder panics").insert(sizes.to_vec(), states.clone());
            states
        });
        let samples = self.run(Start::Initial(states), sweeps, rng);
        if keep && !self.is_full() {
            self.add(&samples);
        }
        samples
    }

    /// Reachable states with the same universe and immutable symbols as `state`.
    pub fn near(&self, state: &State, sweeps: usize, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let tables = self.space.tables().iter().enumerate().filter(|(_, it)| it.mutability == Mutability::Immutable);
        let fixed = tables.flat_map(|(table, _)| &state.bits[state.layout.bits(table)]).copied().collect();
        let universe = (state.layout.sizes.clone(), fixed);
        if let Some(known) = self.nearby.lock().expect("no holder panics").get(&universe) {
            return known.clone();
        }
        let states = initial_states(&self.space, &universe.0, Some(state), INITIAL_STATES / 2, rng, &self.cancel);
        let samples = self.run(Start::Initial(states), sweeps, rng);
        self.add(&samples);
        self.nearby.lock().expect("no holder panics").insert(universe, samples.clone());
        samples
    }

    /// The states after 0, 1, 2, 3, ... sweeps, ever further apart, and the first that break each goal.
    pub fn run(&self, start: Start, sweeps: usize, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let Some(layout) = start.states().first().map(|it| it.layout.clone()) else {
            return Vec::new();
        };
        let known = self.simulators.lock().expect("no holder panics").get(&layout.sizes).cloned();
        let simulator = known.unwrap_or_else(|| Arc::new(Simulator::new(&self.space, &layout)));
        self.simulators.lock().expect("no holder panics").insert(layout.sizes.clone(), simulator.clone());
        let first = Block::repeat(start.states());
        let run = Arc::new(Run { simulator, seed: rng.u64(..), start });
        let mut samples = vec![Sample { block: Arc::new(first.clone()), run: run.clone(), sweeps: 0 }];
        let mut unbroken: Vec<&Arc<Lemma>> = self.goals.iter().collect();
        let (mut executions, mut due) = (run.simulator.run(first, run.seed), 2);
        for sweep in (1..=sweeps).take_while(|_| !self.cancel.is_stopped()) {
            let block = executions.sweep();
            let broken = unbroken.extract_if(.., |goal| (!goal.formula.holds(block)).any()).count();
            if (broken > 0 || sweep >= due) && samples.last().is_none_or(|last| last.block.bits != block.bits) {
                samples.push(Sample { block: Arc::new(block.clone()), run: run.clone(), sweeps: sweep });
                due = sweep + 1 + sweep / 2;
            }
        }
        samples
    }
}
