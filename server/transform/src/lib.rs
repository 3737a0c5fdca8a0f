//! Transition systems that are easier to search than the user's, each with its way back.
//!
//! Nothing here is trusted. What comes back is checked against the user's own system.

mod adders;
mod canonical;
mod comparisons;
mod definitions;
mod influence;
mod inputs;
mod linear;
mod literals;
mod outline;
mod quorum_guard;
mod quorums;
mod slice;
mod stated;

use pyv_logic::{System, Term, Trace};

pub use comparisons::Comparisons;
pub use definitions::GhostRelations;
pub use influence::{cone_of_influence, read_by_precondition};
pub use inputs::ChosenInputs;
pub use linear::{LinearAtom, LinearForm, Relation};
pub use literals::SymbolicLiterals;
pub use outline::Outline;
pub use quorums::{choosable_atoms, quorate_atoms, quorum_witnesses};
pub use slice::{Slice, slices};
pub use stated::stated_premises;

pub trait Transformation: Send + Sync {
    /// What to search. Its claims are numbered as the original's, and if one is an invariant, so is the original.
    fn system(&self) -> &System;

    /// A formula of the original, if [`Transformation::system`] can say it.
    fn translate_formula(&self, formula: &Term) -> Option<Term>;

    /// An invariant of [`Transformation::system`], as one of the original.
    fn restore_formula(&self, formula: &Term) -> Term;

    /// `None` if each execution of [`Transformation::system`] is one of the original.
    fn doubt(&self) -> Option<MaybeSpurious>;

    /// Such an execution as the original has it, if there is no doubt.
    fn restore_trace(&self, trace: Trace) -> Trace {
        trace
    }

    /// The original's number for a transition.
    fn restore_transition(&self, transition: usize) -> usize;
}

/// The original may have no such execution.
#[derive(Clone, Copy, Debug)]
pub struct MaybeSpurious {
    /// Why a claim is then left open, to follow "it is not proved:".
    pub reason: &'static str,
}
