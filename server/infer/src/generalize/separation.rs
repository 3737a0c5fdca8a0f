//! The learner for one prefix: quantified separation by SAT, as in Koenig, Padon, Immerman and Aiken,
//! *First-Order Quantified Separators* (PLDI 2020).

use std::sync::Arc;

use pyv_logic::{Cancel, Term};
use pyv_separate::{Anchor, Positives, Search, Separator, Shape};

use super::learner::{Constraint, Generalization, Language, Learner, Query};
use super::prefixes::Prefix;
use super::separator::{Conjuncts, Widening, generalization, limits, strengthen};
use crate::arithmetic::Atoms;

pub struct PrefixLearner {
    prefix: Prefix,
    conjuncts: usize,
}

pub struct SeparationQuery {
    atoms: Arc<Atoms>,
    search: Search,
    conjuncts: Conjuncts,
    surcharge: usize,
    found: Option<Separator>,
}

impl PrefixLearner {
    pub fn new(prefix: Prefix, conjuncts: usize) -> Self {
        Self { prefix, conjuncts }
    }
}

impl Learner for PrefixLearner {
    fn language(&self) -> &Language {
        &self.prefix.language
    }

    fn start(&self, atoms: &Arc<Atoms>, anchor: &Arc<Anchor>, seed: u64) -> Box<dyn Query> {
        let Prefix { shape, language } = &self.prefix;
        let conjuncts = Conjuncts { most: self.conjuncts, scope: shape.scope.clone(), usage: anchor.usage().to_vec() };
        let plain = SeparationQuery::new(atoms, anchor, shape.clone(), seed);
        Box::new(SeparationQuery { conjuncts, surcharge: language.surcharge, ..plain })
    }
}

impl SeparationQuery {
    pub fn new(atoms: &Arc<Atoms>, anchor: &Arc<Anchor>, shape: Shape, seed: u64) -> Self {
        let (search, conjuncts) = (Search::new(anchor.clone(), shape, seed), Conjuncts::default());
        Self { atoms: atoms.clone(), search, conjuncts, surcharge: 0, found: None }
    }
}

impl Query for SeparationQuery {
    fn resume(&mut self, cost: usize, positives: &mut Positives, cancel: &Cancel) -> Generalization {
        let separation = self.search.separate(limits(self.atoms.tables(), cost - self.surcharge), positives, cancel);
        generalization(&self.atoms, separation, &mut self.found)
    }

    fn strengthen(&self, positives: &mut Positives, cancel: &Cancel) -> Option<Term> {
        Some(strengthen(&self.atoms, self.found.as_ref()?, &self.conjuncts, &Widening::Full, positives, cancel))
    }

    fn skip(&mut self) {
        self.search.skip();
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
