//! The pieces that the search is done in.

use std::sync::Arc;

use crate::generalize::Slice;
use crate::ic3::{Counterexample, Evidence, Obligation, OpenObligation};
use crate::lemma::Lemma;

pub enum Task {
    Push(Arc<Lemma>, Evidence),
    Block(Arc<Obligation>, Slice),
    /// No lemma within the budget meets the obligation.
    Backtrack(OpenObligation),
    Report(Counterexample),
    Chore(Chore),
}

/// A task that is about the search as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chore {
    Sample,
    BoundedCheck,
    /// Tell the caller of the lemmas so far.
    Publish,
    Conclude,
}
