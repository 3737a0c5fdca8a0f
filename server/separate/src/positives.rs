//! The positive constraints.

use std::sync::Arc;

use pyv_finite::{Block, Lanes};

use crate::Refuter;

/// Blocks that refute move to the front, so nearly every false separator is refuted within this many.
const FRONT_BLOCKS: usize = 128;

/// States in which every separator must be true. Those that refuted one lately are tried first.
#[derive(Default)]
pub struct Positives {
    blocks: Vec<Arc<Block>>,
}

impl Positives {
    pub fn extend(&mut self, blocks: &[Arc<Block>]) {
        self.blocks.extend_from_slice(blocks);
    }

    /// Whether one of the first few blocks refutes the separator.
    pub fn soon_refute(&self, refuter: &mut Refuter) -> bool {
        self.blocks.iter().take(FRONT_BLOCKS).any(|it| refuter.refute(it).is_some())
    }

    pub fn refute(&mut self, refuter: &mut Refuter) -> Option<(&Arc<Block>, Lanes)> {
        self.refute_after(&mut 0, refuter)
    }

    /// For a separator that only gets weaker. `passed` counts the blocks after the first that are known to satisfy it.
    pub(crate) fn refute_after(&mut self, passed: &mut usize, refuter: &mut Refuter) -> Option<(&Arc<Block>, Lanes)> {
        let blocks = self.blocks.iter().enumerate();
        let mut untested = blocks.clone().take(1).chain(blocks.skip(1 + *passed));
        let (index, lanes) = untested.find_map(|(at, it)| Some((at, refuter.refute(it)?)))?;
        *passed = index.max(*passed);
        self.blocks[..=index].rotate_right(1);
        Some((&self.blocks[0], lanes))
    }
}
