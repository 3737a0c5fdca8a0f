//! How each language has done over all obligations.

use pyv_logic::Ticks;
use rustc_hash::{FxHashMap, FxHashSet};

use super::learner::{Family, Language, LearnerId};
use crate::tuning;

#[derive(Default)]
pub struct History {
    families: FxHashMap<Family, Waste>,
    total: Ticks,
    /// The learners that have given a lemma.
    winners: FxHashSet<usize>,
    /// How many proofs outside EPR the plain checker could not decide.
    pub undecided_proofs: usize,
}

#[derive(Default)]
struct Waste {
    /// Since the family last gave a lemma.
    work: Ticks,
    handicap: usize,
}

impl History {
    pub fn record(&mut self, LearnerId(learner): LearnerId, language: &Language, work: Ticks, has_won: bool) {
        let waste = self.families.entry(language.family).or_default();
        let is_excused = has_won || language.surcharge < tuning::PLAIN_SURCHARGE;
        waste.work = if is_excused { Ticks::ZERO } else { waste.work + work };
        self.total += work;
        self.winners.extend(has_won.then_some(learner));
        let allowance = tuning::WASTE_ALLOWANCE + self.total.scaled(tuning::WASTE_SHARE);
        for waste in self.families.values_mut() {
            waste.handicap = (1.0 + waste.work.0 as f64 / allowance.0 as f64).log(tuning::WORK_PER_COST) as usize;
        }
    }

    /// By how much the language's costs count as higher, for having done badly.
    pub fn handicap(&self, language: &Language) -> usize {
        let undecided = if language.is_in_epr() { 0 } else { self.undecided_proofs };
        undecided + self.families.get(&language.family).map_or(0, |it| it.handicap)
    }

    pub fn has_won(&self, LearnerId(learner): LearnerId) -> bool {
        self.winners.contains(&learner)
    }
}
