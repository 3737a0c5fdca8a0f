//! Transition systems that are easier to search than the user's, each with its way back.
//!
//! Nothing here is trusted. What comes back is checked against the user's own system.

mod influence;
mod integers;

use pyv_logic::{System, Term, Trace};

pub use influence::cone_of_influence;
pub use integers::{PredicateAbstraction, uses_integers};

pub trait Transformation: Send + Sync {
    /// What to search. Its claims are numbered as the original's, and if one is an invariant, so is the original.
    fn system(&self) -> &System;

    /// An invariant of [`Transformation::system`], as one of the original.
    fn restore_formula(&self, formula: &Term) -> Term;

    /// An execution of [`Transformation::system`], as one of the original.
    fn restore_trace(&self, trace: Trace) -> Result<Trace, MaybeSpurious>;
}

/// The original may have no such execution.
#[derive(Clone, Copy, Debug)]
pub struct MaybeSpurious {
    /// Why a claim is then left open, to follow "it is not proved:".
    pub reason: &'static str,
}
