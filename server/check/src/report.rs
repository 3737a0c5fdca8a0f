//! What checking a model finds. Declarations are named by index, so a report outlives edits to comments.

use pyv_logic::{Annotation, System, Trace};
use pyv_model::{Model, Place};
use serde::{Deserialize, Serialize};

use crate::{Edge, Status, TraceView};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    /// In the order of their subjects.
    pub findings: Vec<Finding>,
    /// One for each of the system's claims.
    pub claims: Vec<ClaimState>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Subject {
    Init {
        claim: usize,
    },
    /// Assumes every claim before the step.
    Step {
        claim: usize,
        transition: usize,
    },
    Theorem(usize),
    Trace(usize),
    /// With no step, the proof's conclusion.
    Fbii {
        proof: usize,
        step: Option<usize>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub subject: Subject,
    /// For a step, the hypotheses are the claims. A theorem's counterexample has no steps.
    pub status: Status,
    /// The execution that a `sat trace` asks for, without stutters.
    pub witness: Option<Trace>,
    /// Which condition of an `fbii` step fails.
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClaimState {
    /// It belongs to an inductive subset of the claims.
    Proved,
    /// Under these transitions, where `None` is initiation.
    NotInductive(Vec<Option<usize>>),
    /// Its obligations hold, but rest on these claims.
    DependsOnUnproved(Vec<usize>),
    Unknown(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Warning {
    /// No state satisfies the axioms and derived relations.
    VacuousAxioms,
    VacuousInit,
    DeadTransition(usize),
    OutsideEpr {
        cycle: Vec<Edge>,
        /// Whether a query with this cycle was left undecided.
        gave_up: bool,
    },
}

impl Subject {
    pub fn claim(self) -> Option<usize> {
        match self {
            Self::Init { claim } | Self::Step { claim, .. } => Some(claim),
            _ => None,
        }
    }

    pub fn transition(self) -> Option<usize> {
        if let Self::Step { transition, .. } = self { Some(transition) } else { None }
    }

    pub fn place(self, model: &Model) -> Place {
        match self {
            Self::Init { claim } | Self::Step { claim, .. } => model.places.claims[claim],
            Self::Theorem(index) => model.theorems[index].place,
            Self::Trace(index) => model.traces[index].place,
            Self::Fbii { proof, step } => {
                step.map_or(model.proofs[proof].place, |it| model.proofs[proof].steps[it].place)
            }
        }
    }

    pub fn name(self, model: &Model) -> Option<&str> {
        match self {
            Self::Init { claim } | Self::Step { claim, .. } => model.system.claims[claim].name.as_deref(),
            Self::Theorem(index) => model.theorems[index].name.as_deref(),
            Self::Trace(_) => None,
            Self::Fbii { proof, step } => model.proofs[proof].steps[step?].name.as_deref(),
        }
    }
}

impl Finding {
    pub(crate) fn new(subject: Subject, status: Status) -> Self {
        Self { subject, status, witness: None, note: None }
    }

    /// The counterexample, ready to show. That of an `fbii` step has the prophecies in force.
    pub fn counterexample(&self, model: &Model) -> Option<TraceView> {
        let Status::Fails(Some(trace)) = &self.status else {
            return None;
        };
        let Subject::Fbii { proof, step } = self.subject else {
            return Some(TraceView::new(&model.system, trace));
        };
        let (proof, step) = (&model.proofs[proof], step.unwrap_or(usize::MAX));
        let mut system = System { signature: proof.signature.clone(), ..model.system.clone() };
        for (index, prophecy) in proof.steps.iter().enumerate().filter_map(|(id, it)| Some((id, it.prophecy.as_ref()?)))
        {
            let constants = prophecy.constants.iter().filter(|_| index >= step);
            for &symbol in constants.chain((index != step).then_some(&prophecy.viable)) {
                let hidden = Annotation { name: "no_print".into(), arguments: Vec::new() };
                system.signature.symbols[symbol].annotations.push(hidden);
            }
        }
        Some(TraceView::new(&system, trace))
    }
}
