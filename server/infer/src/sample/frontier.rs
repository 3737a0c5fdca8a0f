//! The rarest states met at one size. Runs resume from them, and so get deep into a protocol
//! whose later steps few random executions live to take.

use std::collections::VecDeque;

use pyv_finite::{LANES, Lanes, Space, State, Truth, facts};

use super::run::{Place, Sample};
use crate::tuning;

#[derive(Default)]
pub struct Frontier {
    /// For each fact, the number of states that had it.
    counts: Vec<usize>,
    states: usize,
    /// How often these sizes have been explored.
    pub visits: usize,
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
            if *count <= tuning::ALWAYS_RARE + self.states / tuning::RARITY && lanes.any() && !(lanes & kept).any() {
                let lane = (rng.usize(..LANES)..).map(|it| it % LANES).find(|&it| lanes.get(it)).unwrap_or(0);
                kept = kept | Lanes::from_fn(|it| it == lane);
            }
        }
        (0..LANES).filter(|&lane| kept.get(lane)).for_each(|lane| self.keep(sample, lane));
    }

    pub fn keep(&mut self, sample: &Sample, lane: usize) {
        let place = sample.place(lane);
        self.rare.extend((place.generation < tuning::MAX_GENERATION).then(|| (sample.block.lane(lane), place)));
        self.rare.drain(..self.rare.len().saturating_sub(tuning::FRONTIER_STATES));
    }

    /// A rare state, more likely a recent one.
    pub fn draw(&self, rng: &mut fastrand::Rng) -> Option<(State, Place)> {
        self.rare.get((rng.f64().powf(tuning::RECENCY_EXPONENT) * self.rare.len() as f64) as usize).cloned()
    }
}
