//! Where the work goes, and how much was done. Seconds are only reported: nothing is decided by them.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use pyv_logic::Ticks;

use crate::api::Stats;

/// Phases do not nest, so they add up to the work of all threads.
#[derive(Clone, Copy)]
pub enum Phase {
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
    BoundedCheck,
    Idle,
}

/// Their names in [`Stats`], in the same order.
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
pub enum Count {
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

#[derive(Default)]
pub struct Meter {
    nanoseconds: [AtomicU64; PHASES.len()],
    ticks: [AtomicU64; PHASES.len()],
    counts: [AtomicU64; COUNTS.len()],
}

impl Meter {
    pub fn measure<T>(&self, phase: Phase, job: impl FnOnce() -> T) -> T {
        let (time, work) = (Instant::now(), Ticks::now());
        let result = job();
        self.nanoseconds[phase as usize].fetch_add(time.elapsed().as_nanos() as u64, Ordering::Relaxed);
        self.charge(phase, work.elapsed());
        result
    }

    /// Counts the work of a thread that is no worker.
    pub fn charge(&self, phase: Phase, work: Ticks) {
        self.ticks[phase as usize].fetch_add(work.0, Ordering::Relaxed);
    }

    pub fn spent(&self, phase: Phase) -> Ticks {
        Ticks(read(&self.ticks[phase as usize]))
    }

    pub fn total(&self) -> Ticks {
        self.ticks.iter().map(read).map(Ticks).sum()
    }

    pub fn add(&self, count: Count, amount: usize) {
        self.counts[count as usize].fetch_add(amount as u64, Ordering::Relaxed);
    }

    pub fn count(&self, count: Count) -> f64 {
        read(&self.counts[count as usize]) as f64
    }

    pub fn absorb(&self, other: &Self) {
        for (own, cell) in self.cells().zip(other.cells()) {
            own.fetch_add(read(cell), Ordering::Relaxed);
        }
    }

    fn cells(&self) -> impl Iterator<Item = &AtomicU64> {
        self.nanoseconds.iter().chain(&self.ticks).chain(&self.counts)
    }

    pub fn report(&self) -> Stats {
        let mut stats = Stats::from([("work".into(), self.total().0 as f64)]);
        for (index, name) in PHASES.into_iter().enumerate() {
            // To a tenth of a millisecond.
            stats.insert(format!("{name}_seconds"), (read(&self.nanoseconds[index]) as f64 / 1e5).round() / 1e4);
            if index != Phase::Idle as usize {
                stats.insert(format!("{name}_work"), read(&self.ticks[index]) as f64);
            }
        }
        stats.extend(COUNTS.iter().zip(&self.counts).map(|(name, cell)| (name.to_string(), read(cell) as f64)));
        stats
    }
}

fn read(cell: &AtomicU64) -> u64 {
    cell.load(Ordering::Relaxed)
}
