//! Proof obligations: states to block, so that a lemma can be pushed.

use std::fmt;
use std::sync::Arc;

use pyv_finite::State;
use pyv_logic::Cancel;
use pyv_separate::Anchor;

use crate::generalize::Queue;
use crate::lemma::{Lemma, TransitionId};
use crate::tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ObligationId(pub usize);

pub struct Obligation {
    pub id: ObligationId,
    pub lemma: Arc<Lemma>,
    /// The last of `path`, which breaks the lemma.
    pub transition: TransitionId,
    /// From the state to block, which is the anchor, to one where the lemma is false.
    pub path: Vec<State>,
    pub anchor: Arc<Anchor>,
    /// Cancelled once the obligation is met or dropped.
    pub cancel: Cancel,
}

/// With the state of its search.
pub struct OpenObligation {
    pub obligation: Arc<Obligation>,
    pub queue: Queue,
    pub necessity: Necessity,
}

/// From Ivrii and Gurfinkel, *Pushing to the Top* (FMCAD 2015).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Necessity {
    /// A goal is known to break from the state on, so every proof blocks it.
    Must,
    /// The budget is cut if its lemma looks like a wrong turn.
    May { budget_cut: usize },
}

impl Obligation {
    /// Whether the lemma excludes a state on the way.
    pub fn is_met_by(&self, lemma: &Lemma) -> bool {
        self.path[..self.path.len() - 1].iter().any(|state| !lemma.formula.holds(state))
    }
}

impl OpenObligation {
    /// The most that a lemma for it may cost, given the budget of the whole search.
    pub fn budget(&self, budget: usize) -> usize {
        match self.necessity {
            Necessity::Must => budget + tuning::MUST_BONUS,
            Necessity::May { budget_cut } => budget - budget_cut,
        }
    }

    pub fn is_spent(&self, budget: usize) -> bool {
        self.queue.least_cost().is_none_or(|cost| cost > self.budget(budget))
    }
}

impl fmt::Display for ObligationId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "O{}", self.0)
    }
}
