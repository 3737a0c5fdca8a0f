//! Where the time goes, and how much was done.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::Stats;

/// Phases do not nest, so their seconds add up to the time of all threads.
#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Separation,
    Refinement,
    Pushing,
    Predecessors,
    Evaluation,
    Sampling,
    NearbySampling,
    Trimming,
    Certifying,
    Traces,
    Hunting,
    Idle,
}

const PHASES: [&str; 12] = [
    "separation",
    "refinement",
    "pushing",
    "predecessors",
    "evaluation",
    "sampling",
    "nearby_sampling",
    "trimming",
    "certifying",
    "traces",
    "hunting",
    "idle",
];

#[derive(Clone, Copy)]
pub(crate) enum Count {
    Obligations,
    Candidates,
    Prefixes,
    LemmasLearnt,
    LemmasRefuted,
    Presumptions,
    SampledStates,
}

const COUNTS: [&str; 7] =
    ["obligations", "candidates", "prefixes", "lemmas_learnt", "lemmas_refuted", "presumptions", "sampled_states"];

pub(crate) struct Meter {
    start: Instant,
    nanoseconds: [AtomicU64; PHASES.len()],
    counts: [AtomicU64; COUNTS.len()],
}

impl Meter {
    pub fn start() -> Self {
        Self { start: Instant::now(), nanoseconds: Default::default(), counts: Default::default() }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn time<T>(&self, phase: Phase, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.nanoseconds[phase as usize].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        result
    }

    pub fn spent(&self, phase: Phase) -> Duration {
        Duration::from_nanos(self.nanoseconds[phase as usize].load(Ordering::Relaxed))
    }

    pub fn add(&self, count: Count, amount: usize) {
        self.counts[count as usize].fetch_add(amount as u64, Ordering::Relaxed);
    }

    pub fn count(&self, count: Count) -> f64 {
        self.counts[count as usize].load(Ordering::Relaxed) as f64
    }

    pub fn report(&self) -> Stats {
        let read = |cell: &AtomicU64| cell.load(Ordering::Relaxed) as f64;
        let seconds = (PHASES.iter().zip(&self.nanoseconds))
            .map(|(name, cell)| (format!("{name}_seconds"), (read(cell) / 1e5).round() / 1e4));
        seconds.chain(COUNTS.iter().zip(&self.counts).map(|(name, cell)| (name.to_string(), read(cell)))).collect()
    }
}
