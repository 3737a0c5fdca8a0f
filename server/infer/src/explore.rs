//! Chooses the sizes at which to sample reachable states.

use crate::stats::Phase;
use crate::worker::Worker;

/// A sample's universe is cut down until one step takes no more gates than this.
const MAX_GROUND_SIZE: f64 = 2e5;

impl Worker<'_> {
    /// Most runs go to a few sizes, so that their frontiers get deep. The rest vary.
    pub fn explore(&mut self) {
        let (engine, rng) = (self.engine, &mut self.rng);
        let bound = rng.choice(&engine.board().frames.bounds).cloned().unwrap_or_default();
        let kind = rng.u8(..8);
        let size = |(sort, &bound): (usize, &usize)| {
            let ordered = usize::from(engine.space.is_ordered(sort));
            match kind {
                0 | 1 => 2 + 2 * ordered,
                2 | 3 => 3 + ordered,
                4 => bound.max(2),
                _ => rng.usize(1..=bound.max(3 + ordered)),
            }
        };
        let mut sizes: Vec<usize> = bound.iter().enumerate().map(size).collect();
        while engine.space.ground_size(&sizes) > MAX_GROUND_SIZE && sizes.iter().any(|&it| it > 1) {
            let sort = rng.usize(..sizes.len());
            sizes[sort] = sizes[sort].max(2) - 1;
        }
        let runs = if kind < 5 { crate::knob!("RUNS", 3) as usize } else { 1 };
        let samples = engine.stats.time(Phase::Sampling, || engine.samples.explore(&sizes, runs, rng));
        self.test_goals(&samples);
    }
}
