//! What checking a model finds. Declarations are named by index, so a report outlives edits to comments.

use pyv_logic::{Annotation, Symbol, System, Trace};
use pyv_model::{FbiiProof, Model, Place};
use serde::{Deserialize, Serialize};

use crate::block::Block;
use crate::{Edge, Obstacle, Status, TraceView};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Report {
    /// In the order of their subjects.
    pub findings: Vec<Finding>,
    /// One for each of the system's claims.
    pub claims: Vec<ClaimState>,
    pub by_fbii: Option<ProvedByFbii>,
    pub warnings: Vec<Warning>,
}

/// The safety claims that the invariants do not prove, but a complete `fbii` proof does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProvedByFbii {
    pub proof: usize,
    pub claims: Vec<usize>,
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
    /// The execution that a `sat trace` asks for. Like a counterexample, it is for [`Subject::view`] to show.
    pub witness: Option<Trace>,
    /// Which condition of an `fbii` step fails.
    pub note: Option<String>,
    /// Why a `sat trace` fails. Only the final report has it.
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClaimState {
    /// It belongs to an inductive subset of the claims, given those that an `fbii` proof proves, or is one of those.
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

impl Report {
    /// The `fbii` proof on which the claim rests, if it rests on one.
    pub fn fbii_proof_of(&self, claim: usize) -> Option<usize> {
        self.by_fbii.as_ref().filter(|it| it.claims.contains(&claim)).map(|it| it.proof)
    }

    /// Whether the verdict depends on this finding. A claim that an `fbii` proof proves need not be inductive.
    pub fn is_decisive(&self, finding: &Finding) -> bool {
        finding.subject.claim().is_none_or(|claim| self.fbii_proof_of(claim).is_none())
    }

    pub fn decisive_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|it| self.is_decisive(it))
    }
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

    /// A trace that was found for this subject, ready to show. It may have steps or symbols that the system lacks.
    pub fn view(self, model: &Model, trace: &Trace) -> TraceView {
        match self {
            Self::Trace(index) => TraceView::new(&Block::new(&model.system, &model.traces[index]).system, trace),
            Self::Fbii { proof, step } => {
                TraceView::new(&with_prophecies(&model.system, &model.proofs[proof], step), trace)
            }
            Self::Theorem(index) if model.theorems[index].states == 0 => {
                let mut stateless = model.system.clone();
                stateless.signature.symbols.iter_mut().filter(|it| it.is_mutable()).for_each(hide);
                TraceView::new(&stateless, trace)
            }
            _ => TraceView::new(&model.system, trace),
        }
    }
}

impl Finding {
    pub(crate) fn new(subject: Subject, status: Status) -> Self {
        Self { subject, status, witness: None, note: None, obstacle: None }
    }

    /// The counterexample, ready to show.
    pub fn counterexample(&self, model: &Model) -> Option<TraceView> {
        if let Status::Fails(Some(trace)) = &self.status { Some(self.subject.view(model, trace)) } else { None }
    }
}

fn hide(symbol: &mut Symbol) {
    symbol.annotations.push(Annotation { name: "no_print".into(), arguments: Vec::new() });
}

/// The system with the proof's own symbols, of which only the prophecies in force at `step` are shown.
fn with_prophecies(system: &System, proof: &FbiiProof, step: Option<usize>) -> System {
    let step = step.unwrap_or(proof.steps.len());
    let mut system = System { signature: proof.signature.clone(), ..system.clone() };
    for (index, prophecy) in proof.steps.iter().enumerate().filter_map(|(id, it)| Some((id, it.prophecy.as_ref()?))) {
        let constants = prophecy.constants.iter().filter(|_| index >= step);
        for &symbol in constants.chain((index != step).then_some(&prophecy.viable)) {
            hide(&mut system.signature.symbols[symbol]);
        }
    }
    system
}
