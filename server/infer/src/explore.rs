//! Chooses the sizes at which to sample reachable states.

use crate::sample::Sample;
use crate::stats::Phase;
use crate::worker::Worker;

/// A sample's universe is cut down until one step takes no more gates than this.
const MAX_GROUND_SIZE: f64 = 2e5;

/// In states.
const LARGE_POOL: usize = 600_000;

impl Worker<'_> {
    /// Most runs go to a few sizes, so that their frontiers get deep: two fixed ones, and those of the
    /// bounds and the open obligations. The rest vary.
    pub fn explore(&mut self) {
        let (engine, rng) = (self.engine, &mut self.rng.fork());
        let board = engine.board();
        let anchors = board.open.iter().map(|it| &it.obligation.path[0].layout.sizes);
        let bound = rng.choice(anchors.chain(&board.frames.bounds).collect::<Vec<_>>()).cloned().unwrap_or_default();
        drop(board);
        let kind = rng.u8(..10);
        let size = |(sort, &bound): (usize, &usize)| {
            let ordered = usize::from(engine.space.is_ordered(sort));
            match kind {
                0 | 1 => 2 + 2 * ordered,
                2 | 3 => 3 + ordered,
                4 => bound.max(2),
                5 | 6 => bound,
                _ => rng.usize(1..=bound.max(3 + ordered)),
            }
        };
        let mut sizes: Vec<usize> = bound.iter().enumerate().map(size).collect();
        while engine.space.ground_size(&sizes) > MAX_GROUND_SIZE && sizes.iter().any(|&it| it > 1) {
            let sort = rng.usize(..sizes.len());
            sizes[sort] = sizes[sort].max(2) - 1;
        }
        let runs = if kind < 7 { 3 } else { 1 };
        let samples = engine.stats.time(Phase::Sampling, || {
            let samples = engine.samples.explore(&sizes, runs, rng);
            self.keep_useful(&samples);
            samples
        });
        self.test_goals(&samples);
    }

    /// Every new lemma is tested on the whole pool. Once that is large, it takes only what refutes a lemma.
    fn keep_useful(&mut self, samples: &[Sample]) {
        let engine = self.engine;
        if engine.samples.states() < LARGE_POOL {
            return engine.samples.add(samples);
        }
        let lemmas: Vec<_> =
            engine.board().frames.live().filter(|it| it.lemma.claim().is_none()).map(|it| it.lemma.clone()).collect();
        for lemma in lemmas {
            if let Some(sample) = samples.iter().find(|it| it.breaks(&lemma).is_some()) {
                engine.samples.add(samples);
                self.drop_refuted(&lemma, sample);
            }
        }
    }
}
