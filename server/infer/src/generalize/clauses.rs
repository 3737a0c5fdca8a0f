//! The learner for universal clauses: a smallest part of the state's diagram that no sample has, as in
//! UPDR (Karbyshev, Bjørner, Itzhaky, Rinetzky and Shoham, CAV 2015). Several workers can share one query.

use std::sync::Arc;

use pyv_logic::{Cancel, Term};
use pyv_separate::{Anchor, ClauseSearch, Positives, Separator, Shape};

use super::learner::{Category, Constraint, Family, Generalization, Language, Learner, Query};
use super::separation::SeparationQuery;
use super::separator::{Conjuncts, Widening, generalization, limits, strengthen};
use crate::arithmetic::Atoms;
use crate::tuning;

pub struct ClauseLearner {
    language: Language,
    premise: Premise,
    widening: Widening,
}

/// What each clause must have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Premise {
    Any,
    /// That a quorum may yet form.
    Invented,
}

struct ClauseQuery {
    atoms: Arc<Atoms>,
    anchor: Arc<Anchor>,
    seed: u64,
    /// How many literals cost nothing.
    discount: usize,
    widening: Widening,
    search: ClauseSearch,
    found: Option<Separator>,
    /// Branching knows no constraints but the anchor and the positive ones. With others, SAT takes over.
    constrained: Option<SeparationQuery>,
}

impl ClauseLearner {
    pub fn new(premise: Premise, widening: Widening) -> Self {
        let (name, category) = ("forall *.".into(), Category::Universal);
        let least_cost = if premise == Premise::Invented { tuning::LEAST_INVENTED_COST } else { 1 };
        let language = Language { name, category, family: Family::Clauses, surcharge: 0, least_cost };
        Self { language, premise, widening }
    }
}

impl Learner for ClauseLearner {
    fn language(&self) -> &Language {
        &self.language
    }

    fn start(&self, atoms: &Arc<Atoms>, anchor: &Arc<Anchor>, seed: u64) -> Box<dyn Query> {
        let search = ClauseSearch::new(anchor.clone(), seed);
        let (search, discount) = match self.premise {
            Premise::Any => (search, 0),
            Premise::Invented => (search.with_a_premise(), tuning::INVENTED_DISCOUNT),
        };
        Box::new(ClauseQuery {
            discount,
            widening: self.widening.clone(),
            ..ClauseQuery::new(atoms, anchor, search, seed)
        })
    }
}

impl ClauseQuery {
    fn new(atoms: &Arc<Atoms>, anchor: &Arc<Anchor>, search: ClauseSearch, seed: u64) -> Self {
        Self {
            atoms: atoms.clone(),
            anchor: anchor.clone(),
            seed,
            discount: 0,
            widening: Widening::Full,
            search,
            found: None,
            constrained: None,
        }
    }
}

impl Query for ClauseQuery {
    fn resume(&mut self, cost: usize, positives: &mut Positives, cancel: &Cancel) -> Generalization {
        let cost = cost + self.discount;
        if let Some(query) = &mut self.constrained {
            return query.resume(cost, positives, cancel);
        }
        let separation = self.search.separate(limits(self.atoms.tables(), cost), positives, cancel);
        generalization(&self.atoms, separation, &mut self.found)
    }

    fn strengthen(&self, positives: &mut Positives, cancel: &Cancel) -> Option<Term> {
        match &self.constrained {
            Some(query) => query.strengthen(positives, cancel),
            None => Some(strengthen(
                &self.atoms,
                self.found.as_ref()?,
                &Conjuncts::default(),
                &self.widening,
                positives,
                cancel,
            )),
        }
    }

    fn skip(&mut self) {
        match &mut self.constrained {
            Some(query) => query.skip(),
            None => self.search.skip(),
        }
    }

    fn constrain(&mut self, constraint: Constraint) {
        let scope = vec![true; self.atoms.space.system.signature.sorts.len()];
        let shape = Shape { inner: Vec::new(), terms: 1, has_inner_clause: true, scope, pushes_down: true };
        let new = || SeparationQuery::new(&self.atoms, &self.anchor, shape, self.seed);
        self.constrained.get_or_insert_with(new).constrain(constraint);
    }

    fn retract(&mut self) {
        self.constrained.iter_mut().for_each(Query::retract);
    }

    fn split(&mut self) -> Option<Box<dyn Query>> {
        let half = Self::new(&self.atoms, &self.anchor, self.search.split()?, self.seed);
        Some(Box::new(Self { discount: self.discount, widening: self.widening.clone(), ..half }))
    }

    fn take_candidates(&mut self) -> usize {
        self.search.take_candidates() + self.constrained.as_mut().map_or(0, Query::take_candidates)
    }
}
