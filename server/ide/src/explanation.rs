//! The answers that workers prepare for hovers.

use pyv_logic::{Structure, System, Term, Trace};
use serde::{Deserialize, Serialize};

/// An inferred formula.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lemma {
    pub text: String,
    pub term: Term,
    /// `None` once it is proved. Until then, the number of steps for which it is known to hold.
    pub bound: Option<usize>,
}

/// A formula that may rule a state out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Excluder {
    Claim(usize),
    Lemma(Lemma),
}

impl Excluder {
    pub fn term<'a>(&'a self, system: &'a System) -> &'a Term {
        match self {
            Self::Claim(claim) => &system.claims[*claim].formula,
            Self::Lemma(lemma) => &lemma.term,
        }
    }
}

/// What a proved claim is good for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Role {
    pub needs: Vec<Need>,
    /// Whether the solver decided every query, so that `needs` leaves nothing out.
    pub is_complete: bool,
    pub sample: Option<Sample>,
}

/// Without the claim in question, `transition` would not preserve `claim`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Need {
    pub claim: usize,
    pub transition: usize,
}

/// A state that a proved claim blocks and the other proved claims allow.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Sample {
    /// With a step from it that breaks another claim.
    Step {
        breaks: usize,
        trace: Trace,
    },
    State(Structure),
    /// There is none, since these claims imply it.
    Implied(Vec<usize>),
}

/// What is known of the states that an `assert` in a trace block describes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Assertion {
    /// The axioms and derived relations allow none.
    Impossible,
    /// Together, `by` exclude them all. `sample` is a small one.
    Blocked {
        by: Vec<Excluder>,
        sample: Option<Structure>,
    },
    Reached {
        trace: Trace,
        route: Route,
    },
    /// No trace of up to `depth` steps reaches one.
    Open {
        depth: Option<usize>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Route {
    /// The block's own steps, from an initial state.
    Block,
    /// The block's own steps, which show nothing to be reachable: they start anywhere, or one is no transition.
    BlockFromAnywhere,
    /// Other steps, from an initial state.
    Other,
}
