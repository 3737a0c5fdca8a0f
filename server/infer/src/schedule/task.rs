//! The pieces that a search is done in.

use std::sync::Arc;

use crate::bugs::BoundedModelChecker;
use crate::generalize::Slice;
use crate::ic3::{Counterexample, Evidence, Obligation, OpenObligation};
use crate::lemma::Lemma;
use crate::proof::Outlook;

pub enum Task {
    /// Prove the caller's candidates that are inductive as they stand.
    Recall,
    Sample,
    Push(Arc<Lemma>, Evidence),
    Block(Arc<Obligation>, Slice),
    /// No lemma within the budget meets the obligation.
    Backtrack(OpenObligation),
    /// Take over what the other searches of the race have proved.
    Import,
    BoundedCheck(Arc<BoundedModelChecker>),
    Report(Counterexample),
    /// Tell the caller of the lemmas so far.
    Publish,
    Conclude(Outlook),
}

/// The tasks that others must know to be under way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chore {
    Recall,
    Sample,
    BoundedCheck,
    Report,
    Publish,
    Conclude(Outlook),
}

impl Task {
    pub fn chore(&self) -> Option<Chore> {
        match self {
            Self::Recall => Some(Chore::Recall),
            Self::Sample => Some(Chore::Sample),
            Self::BoundedCheck(_) => Some(Chore::BoundedCheck),
            Self::Report(_) => Some(Chore::Report),
            Self::Publish => Some(Chore::Publish),
            Self::Conclude(outlook) => Some(Chore::Conclude(*outlook)),
            Self::Push(..) | Self::Block(..) | Self::Backtrack(_) | Self::Import => None,
        }
    }
}
