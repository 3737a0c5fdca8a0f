//! What a way of finding lemmas must offer.

use std::sync::Arc;

use pyv_finite::State;
use pyv_logic::{Cancel, Term};
use pyv_separate::{Anchor, Positives};

use crate::arithmetic::Atoms;

pub trait Learner: Send + Sync {
    fn language(&self) -> &Language;

    /// A search for a formula that is false in the anchor's state. It does no work until it is resumed.
    fn start(&self, atoms: &Arc<Atoms>, anchor: &Arc<Anchor>, seed: u64) -> Box<dyn Query>;
}

/// The paper's inductive generalization query, within one language.
pub trait Query: Send {
    /// Looks for a formula of at most this cost that is true in `positives`, and meets the constraints.
    fn resume(&mut self, cost: usize, positives: &mut Positives, cancel: &Cancel) -> Generalization;

    /// The formula just found, made as strong as `positives` allow. `None` if the learner has no way to.
    fn strengthen(&self, positives: &mut Positives, cancel: &Cancel) -> Option<Term>;

    /// Goes past the formula just found, so that resuming gives another.
    fn skip(&mut self);

    fn constrain(&mut self, constraint: Constraint);

    /// Takes back the negative constraint just added.
    fn retract(&mut self);

    /// Gives part of what is left at the present cost to another worker, if it can.
    fn split(&mut self) -> Option<Box<dyn Query>> {
        None
    }

    /// The number of formulas tested since this was last asked.
    fn take_candidates(&mut self) -> usize;
}

/// An index into the list of learners.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LearnerId(pub usize);

/// A set of formulas, as the schedule sees it.
#[derive(Clone, Debug)]
pub struct Language {
    /// For people, such as `forall *. exists quorum.`
    pub name: String,
    pub category: Category,
    pub family: Family,
    /// What a formula costs besides one for each literal. Cheaper ones are looked for first.
    pub surcharge: usize,
    pub least_cost: usize,
}

/// The paper's prefix categories. At the same cost, they share the work equally.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Category {
    Universal,
    OneAlternation,
    MoreAlternations,
    OutsideEpr,
}

/// Languages that differ only in their sorts have the same family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Clauses,
    Prefixes(usize),
}

pub enum Constraint {
    /// The formula is false here too.
    Negative(State),
    /// It is false in `before`, or true in `after`.
    Implication { before: State, after: State },
}

#[derive(Debug)]
pub enum Generalization {
    /// Closed and prenex, with negation at the atoms.
    Found(Term),
    /// There is none of this cost.
    TooLarge,
    /// There is none at all.
    Impossible,
    /// Stopped. It can be resumed.
    Paused,
}

impl Generalization {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Found(_) => "found",
            Self::TooLarge => "none at this cost",
            Self::Impossible => "none at any cost",
            Self::Paused => "paused",
        }
    }
}

impl Language {
    pub fn is_in_epr(&self) -> bool {
        self.category != Category::OutsideEpr
    }
}
