//! Makes one run of random executions, and keeps a few of its blocks.

use std::sync::{Arc, Mutex};

use pyv_finite::{Block, Simulator, Space, Spares, State, Truth};
use pyv_logic::Cancel;
use rustc_hash::FxHashMap;

use super::run::{Run, Sample, Start};
use crate::lemma::Lemma;
use crate::tuning;

pub struct Runner {
    pub space: Arc<Space>,
    /// Every run is watched for a state that breaks one of these.
    goals: Vec<Arc<Lemma>>,
    pub cancel: Cancel,
    simulators: Mutex<FxHashMap<Vec<usize>, Arc<Simulator>>>,
}

impl Runner {
    pub fn new(space: &Arc<Space>, goals: Vec<Arc<Lemma>>, cancel: &Cancel) -> Self {
        Self { space: space.clone(), goals, cancel: cancel.clone(), simulators: Mutex::default() }
    }

    /// The states at ever longer intervals of a run, and the first that break each goal.
    pub fn run(&self, states: &[State], start: Start, rng: &mut fastrand::Rng) -> Vec<Sample> {
        let first = Arc::new(Block::repeat(states));
        let (simulator, spares) = (self.simulator(&first), Spares::default());
        let run = Arc::new(Run { simulator, seed: rng.u64(..), first: first.clone(), spares, start });
        let mut unbroken: Vec<&Arc<Lemma>> = self.goals.iter().collect();
        let (mut executions, mut before) = (run.executions(), (*first).clone());
        let (mut samples, mut due, mut quiet) = (vec![Sample { block: first, run: run.clone(), sweeps: 0 }], 1, 0);
        for sweep in (1..=tuning::SWEEPS).take_while(|_| !self.cancel.is_stopped()) {
            let block = executions.sweep();
            let moved = block.differs_from(&before);
            before.bits.clone_from(&block.bits);
            quiet = if moved.count() < tuning::QUIET_LANES { quiet + 1 } else { 0 };
            let is_last = quiet == tuning::QUIET_SWEEPS;
            let broken = unbroken.extract_if(.., |goal| (!goal.formula.holds(block)).any()).count();
            if (broken > 0 || sweep >= due || is_last) && samples.last().is_none_or(|it| it.block.bits != block.bits) {
                samples.push(Sample { block: Arc::new(block.clone()), run: run.clone(), sweeps: sweep });
                due = (sweep as f64 * tuning::KEPT_SWEEP_GROWTH) as usize + 1;
            }
            if is_last {
                break;
            }
        }
        samples
    }

    pub fn breaks_a_goal(&self, sample: &Sample) -> bool {
        self.goals.iter().any(|it| sample.breaks(it).is_some())
    }

    /// The transitions that no run at these sizes has taken, if there has been a run.
    pub fn unfired(&self, sizes: &[usize]) -> Vec<usize> {
        self.simulators.lock().expect("no holder panics").get(sizes).map(|it| it.unfired()).unwrap_or_default()
    }

    fn simulator(&self, block: &Block) -> Arc<Simulator> {
        let simulators = || self.simulators.lock().expect("no holder panics");
        let known = simulators().get(&block.layout.sizes).cloned();
        let simulator = known.unwrap_or_else(|| Arc::new(Simulator::new(&self.space, &block.layout)));
        simulators().entry(block.layout.sizes.clone()).or_insert(simulator).clone()
    }
}
