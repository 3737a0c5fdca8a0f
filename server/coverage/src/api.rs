//! What coverage is told, and what it finds. Declarations are named by index, so a finding outlives edits to comments.

use pyv_logic::Trace;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Target {
    /// Where a front end has made several transitions of one action, they all get the action's finding.
    Transition(usize),
    /// That of this claim: what stands before its `->`.
    Premise(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub target: Target,
    pub reach: Reach,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reach {
    /// A replayed run from an initial state. Its last step is the transition, or its last state meets the premise.
    /// It is a shortest one in small universes, unless that search ran out of work.
    Reached(Trace),
    /// Proved for sorts of any size: these hold in every reachable state, and rule the target out.
    /// There are none if no state at all allows it.
    Never(Invariants),
    Undecided,
}

/// Formulas that hold in every reachable state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Invariants {
    /// Indices into the system's claims.
    pub claims: Vec<usize>,
    /// In the front end's syntax.
    pub lemmas: Vec<String>,
}
