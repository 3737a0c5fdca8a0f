//! One worker's copy of the pool, as the positive constraints of separation.

use pyv_separate::Positives;

use super::pool::Pool;
use super::run::Epoch;
use crate::arithmetic::Atoms;

#[derive(Default)]
pub struct PoolView {
    pub positives: Positives,
    /// How many of the pool's samples it has met.
    pub seen: usize,
    /// States that were presumed reachable count in one epoch only.
    epoch: Epoch,
}

impl PoolView {
    pub fn catch_up(&mut self, pool: &Pool, atoms: &Atoms, epoch: Epoch) {
        if self.epoch != epoch {
            *self = Self { epoch, ..Self::default() };
        }
        let new = pool.since(self.seen);
        self.seen += new.len();
        let blocks: Vec<_> =
            new.into_iter().filter(|it| it.counts_at(epoch)).map(|it| atoms.view_block(&it.block)).collect();
        self.positives.extend(&blocks);
    }
}
