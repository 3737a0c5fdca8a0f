//! The learner for one prefix: quantified separation by SAT, as in Koenig, Padon, Immerman and Aiken,
//! *First-Order Quantified Separators* (PLDI 2020).

use std::sync::Arc;

use pyv_finite::Space;
use pyv_logic::{Cancel, Term};
use pyv_separate::{Anchor, Positives, Search, Separator, Shape};

use super::learner::{Constraint, Generalization, Language, Learner, Query};
use super::prefixes::Prefix;
use super::separator::{generalization, limits, strengthen};

pub struct PrefixLearner {
    space: Arc<Space>,
    prefix: Prefix,
}

pub struct SeparationQuery {
    space: Arc<Space>,
    search: Search,
    scope: Vec<bool>,
    surcharge: usize,
    found: Option<Separator>,
}

impl PrefixLearner {
    pub fn new(space: &Arc<Space>, prefix: Prefix) -> Self {
        Self { space: space.clone(), prefix }
    }
}

impl Learner for PrefixLearner {
    fn language(&self) -> &Language {
        &self.prefix.language
    }

    fn start(&self, anchor: &Arc<Anchor>, seed: u64) -> Box<dyn Query> {
        Box::new(SeparationQuery::new(&self.space, anchor, self.prefix.shape.clone(), self.language().surcharge, seed))
    }
}

impl SeparationQuery {
    pub fn new(space: &Arc<Space>, anchor: &Arc<Anchor>, shape: Shape, surcharge: usize, seed: u64) -> Self {
        let scope = shape.scope.clone();
        Self { space: space.clone(), search: Search::new(anchor.clone(), shape, seed), scope, surcharge, found: None }
    }
}

impl Query for SeparationQuery {
    fn resume(&mut self, cost: usize, positives: &mut Positives, cancel: &Cancel) -> Generalization {
        let separation = self.search.separate(limits(cost - self.surcharge), positives, cancel);
        generalization(self.space.tables(), separation, &mut self.found)
    }

    fn strengthen(&self, positives: &mut Positives, cancel: &Cancel) -> Option<Term> {
        strengthen(self.space.tables(), self.found.as_ref()?, &self.scope, positives, cancel)
    }

    fn constrain(&mut self, constraint: Constraint) {
        match constraint {
            Constraint::Negative(state) => self.search.add_negative(state),
            Constraint::Implication { before, after } => self.search.add_implication(before, after),
        }
    }

    fn retract(&mut self) {
        self.search.retract();
    }

    fn take_candidates(&mut self) -> usize {
        self.search.take_candidates()
    }
}
