//! A goal, or a formula that may help to prove one.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use pyv_finite::{Formula, Space};
use pyv_logic::{Quantifier, Term};

use crate::wording::ValueSet;

/// Unique in one search, so that solvers can remember a lemma before any frame holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LemmaId(usize);

/// An index into the system's claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClaimId(pub usize);

/// An index into the system's transitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TransitionId(pub usize);

pub struct Lemma {
    pub id: LemmaId,
    pub term: Term,
    pub formula: Formula,
    pub origin: Origin,
    pub atoms: usize,
    /// Whether it adds or multiplies unknowns, which makes a SAT solver slow to show that there is no counterexample.
    pub has_sums: bool,
    /// Those that can break it.
    pub transitions: Vec<TransitionId>,
}

#[derive(Clone)]
pub enum Origin {
    Goal(ClaimId),
    /// The term has negation only at the atoms.
    Learnt {
        is_in_epr: bool,
    },
    /// From an earlier run, with its text.
    Recalled(String),
}

/// Makes the lemmas of one search.
pub struct Lemmas {
    space: Arc<Space>,
    made: AtomicUsize,
}

impl Lemmas {
    pub fn new(space: &Arc<Space>) -> Self {
        Self { space: space.clone(), made: AtomicUsize::new(0) }
    }

    /// `None` if the term cannot be grounded.
    pub fn make(&self, term: Term, origin: Origin) -> Option<Arc<Lemma>> {
        let atoms = atoms(&self.space, &term);
        let transitions = (0..self.space.system.transitions.len()).filter(|&it| self.space.affects(it, &term));
        Some(Arc::new(Lemma {
            id: LemmaId(self.made.fetch_add(1, Ordering::Relaxed)),
            formula: self.space.compile(&term)?,
            transitions: transitions.map(TransitionId).collect(),
            has_sums: term
                .contains(&|it| matches!(it, Term::Arithmetic(..)) && it.children().all(|it| !it.symbols().is_empty())),
            term,
            origin,
            atoms,
        }))
    }

    pub fn learnt(&self, term: Term, is_in_epr: bool) -> Arc<Lemma> {
        self.make(term, Origin::Learnt { is_in_epr }).expect("a learner keeps to formulas that can be grounded")
    }
}

/// A set of values counts as one of them does.
fn atoms(space: &Space, term: &Term) -> usize {
    match (ValueSet::excluded_by(space, term), term) {
        (Some(set), _) => 1 + atoms(space, set.term),
        (None, _) if term.compares_numbers(&space.system.signature) => 1,
        (None, _) => {
            let inside: usize = term.children().map(|it| atoms(space, it)).sum();
            inside + usize::from(matches!(term, Term::App { .. } | Term::Equal(..)))
        }
    }
}

impl Lemma {
    pub fn claim(&self) -> Option<ClaimId> {
        if let Origin::Goal(claim) = self.origin { Some(claim) } else { None }
    }

    pub fn is_goal(&self) -> bool {
        self.claim().is_some()
    }

    pub fn is_outside_epr(&self) -> bool {
        matches!(self.origin, Origin::Learnt { is_in_epr: false })
    }

    pub fn is_learnt_with_existential(&self) -> bool {
        matches!(self.origin, Origin::Learnt { .. })
            && self.term.contains(&|it| matches!(it, Term::Quantified(Quantifier::Exists, ..)))
    }
}

impl fmt::Display for LemmaId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "L{}", self.0)
    }
}
