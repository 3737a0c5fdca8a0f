//! The rarest states met at one size. Runs resume from them, and so get deep into a protocol
//! whose later steps few random executions live to take.

use std::collections::VecDeque;

use pyv_finite::{LANES, Lanes, Space, State, Truth, facts};

use crate::sample::{Place, Sample};

/// A fact is rare if about one state in this many has it, or fewer.
const RARITY: usize = 100;
const CAPACITY: usize = 4 * LANES;
/// This bounds the length of an execution.
const MAX_GENERATION: usize = 12;

#[derive(Default)]
pub(crate) struct Frontier {
    /// For each fact, the number of states that had it.
    counts: Vec<usize>,
    states: usize,
    /// The latest last.
    rare: VecDeque<(State, Place)>,
}

impl Frontier {
    /// Keeps, for each rare fact, one state of `sample` that has it.
    pub fn observe(&mut self, space: &Space, sample: &Sample, rng: &mut fastrand::Rng) {
        let facts = facts(space, &sample.block);
        self.counts.resize(facts.len(), 0);
        self.states += LANES;
        let mut kept = Lanes::NONE;
        for (lanes, count) in facts.into_iter().zip(&mut self.counts) {
            *count += lanes.count();
            if *count <= 8 + self.states / RARITY && lanes.any() && !(lanes & kept).any() {
                let lane = (rng.usize(..LANES)..).map(|it| it % LANES).find(|&it| lanes.get(it)).unwrap_or(0);
                kept = kept | Lanes::from_fn(|it| it == lane);
                let place = sample.place(lane);
                self.rare.extend((place.generation < MAX_GENERATION).then(|| (sample.block.lane(lane), place)));
            }
        }
        self.rare.drain(..self.rare.len().saturating_sub(CAPACITY));
    }

    /// A rare state, more likely a recent one.
    pub fn draw(&self, rng: &mut fastrand::Rng) -> Option<(State, Place)> {
        self.rare.get((rng.f64().powf(0.25) * self.rare.len() as f64) as usize).cloned()
    }
}
