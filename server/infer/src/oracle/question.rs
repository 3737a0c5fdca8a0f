//! The questions that IC3 asks, and their answers.

use std::sync::Arc;

use pyv_finite::State;

use crate::lemma::{Lemma, LemmaId, TransitionId};
use crate::problem::Bound;

/// It may miss a counterexample, since the plain checker has the last word on every proof.
pub trait Oracle: Send {
    /// Called between tasks, with the universes to answer for. The list only grows.
    fn update(&mut self, bounds: &[Bound]);

    /// Does the lemma hold initially? `checked` counts the bounds, from the first, in which it is known to.
    fn initiation(&mut self, lemma: &Lemma, checked: &mut usize) -> Result<Initiation, Stopped>;

    /// Does the transition keep the lemma true, from where all hypotheses hold? Extends `support` as far as it does.
    fn consecution(
        &mut self,
        lemma: &Lemma,
        transition: TransitionId,
        hypotheses: &Hypotheses,
        support: &mut Support,
    ) -> Result<Consecution, Stopped>;

    /// A smallest counterexample to the consecution that has just failed under these hypotheses.
    fn counterexample(&mut self, hypotheses: &Hypotheses) -> Result<Step, Stopped>;

    /// A state that satisfies the hypotheses, is none of `path`, and has a step to the last of them.
    fn predecessor(&mut self, path: &[State], hypotheses: &Hypotheses) -> Result<Option<State>, Stopped>;
}

/// The search was told to stop, or a budget of work is spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

pub enum Initiation {
    Holds,
    FailsIn(State),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consecution {
    Holds,
    Fails,
}

pub struct Step {
    pub before: State,
    pub after: State,
}

/// The lemmas that a proof may rest on, the most welcome first.
#[derive(Clone)]
pub struct Hypotheses {
    pub lemmas: Vec<Arc<Lemma>>,
    /// How many of them cost nothing to rest on. Any other would have to be pushed in its turn.
    pub free: usize,
}

/// Why one transition keeps a lemma true.
#[derive(Clone, Debug, Default)]
pub struct Support {
    /// What must hold before the step.
    pub lemmas: Vec<LemmaId>,
    /// In how many of the bounds, counting from the first, that is enough.
    pub bounds: usize,
}

impl Hypotheses {
    pub fn all_free(lemmas: Vec<Arc<Lemma>>) -> Self {
        Self { free: lemmas.len(), lemmas }
    }

    pub fn hold_in(&self, state: &State) -> bool {
        self.lemmas.iter().all(|it| it.formula.holds(state))
    }
}
