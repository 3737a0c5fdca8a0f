//! Why the simulator has no state to give.

use pyv_logic::{EvalError, ReplayError, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// There is no such state.
    Blocked(Obstacle),
    /// The state that is to be replaced is the only one.
    NoOther,
    /// No transition is enabled.
    Deadlock,
    /// The step names a transition, an argument or an element that the model or the universe lacks.
    NoSuchStep,
    /// Written out at these sizes, the model would take too long and too much memory.
    TooLarge,
    /// Says nothing about the model.
    Stopped,
    /// The evaluator does not accept what was proposed.
    NotReplayed(ReplayError),
}

/// The first conjunct that cannot hold. Guards come before updates, and axioms before initial conditions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// The transition's parameters are free in it.
    pub conjunct: Term,
    /// Whether it is about the next state.
    pub is_update: bool,
    /// Whether it could hold, but for the conjuncts before it.
    pub holds_alone: bool,
    /// The most binary digits of the numbers that were tried, if larger ones might do.
    pub digits: Option<usize>,
}

impl From<ReplayError> for Refusal {
    fn from(error: ReplayError) -> Self {
        if error == ReplayError::Eval(EvalError::Stopped) { Self::Stopped } else { Self::NotReplayed(error) }
    }
}
