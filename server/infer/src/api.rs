//! What a caller gives to the engine, and what it gets back.

use std::collections::BTreeMap;

use pyv_check::{AllProved, Certified};
use pyv_logic::{SortId, Trace};
use serde::{Deserialize, Serialize};

/// The formulas that lemmas are drawn from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Logic {
    /// All of the below, the likelier first.
    #[default]
    Auto,
    Universal,
    /// Alternations only along allowed sort edges.
    Epr,
    /// Any prefix.
    Fol,
}

/// A technique that can be switched off, to measure what it is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ablation {
    Parallel,
    Epr,
    Incremental,
    PushDown,
    /// Random executions, beyond those in a counterexample's own universe.
    Sampling,
    /// Random executions in a counterexample's own universe.
    NearbySampling,
    /// Following a counterexample back to a state with no predecessor.
    Predecessors,
    Strengthening,
    MultiBlock,
    Implications,
    TimeSlices,
    /// May-proof-obligations for lemmas that no goal needs yet.
    Heuristic,
    /// Several workers on one universal query.
    SharedQueries,
    /// The model's definitions as atoms of lemmas.
    Definitions,
    /// Invented atoms, which say that a quorum has formed, or may yet.
    Choosable,
    /// Lemmas read off the model's text.
    Seeds,
    /// Executions found by SAT, for transitions that random ones never take.
    Starvation,
    /// Strategies besides the leader.
    Race,
    /// Equalities and bounds that random executions suggest, as atoms of lemmas.
    Survey,
    /// A second search, with unknown constants for large numbers, and with inputs chosen by the steps that read them.
    Shortcut,
    /// A lower cost for the clauses that have an invented premise.
    Discount,
    /// The strategy that learns only clauses which are inductive relative to the user's invariants.
    Repair,
    /// The quantified premises of the user's invariants as atoms of lemmas.
    StatedPremises,
    /// Keeping the obligations that the plain checker has proved, for a later proof that only adds lemmas.
    Recertifying,
    /// Searching on while a proof outside EPR is checked.
    Overlap,
    /// The strategy that learns parts of weakest preconditions.
    Backward,
    /// Its search for novel states.
    Novelty,
    /// Keeping its lemmas to the symbols of one precondition.
    Preconditions,
    /// Widening their values only along the control flow.
    ControlFlow,
}

impl Ablation {
    pub const ALL: [Self; 29] = [
        Self::Parallel,
        Self::Epr,
        Self::Incremental,
        Self::PushDown,
        Self::Sampling,
        Self::NearbySampling,
        Self::Predecessors,
        Self::Strengthening,
        Self::MultiBlock,
        Self::Implications,
        Self::TimeSlices,
        Self::Heuristic,
        Self::SharedQueries,
        Self::Definitions,
        Self::Choosable,
        Self::Seeds,
        Self::Starvation,
        Self::Race,
        Self::Survey,
        Self::Shortcut,
        Self::Discount,
        Self::Repair,
        Self::StatedPremises,
        Self::Recertifying,
        Self::Overlap,
        Self::Backward,
        Self::Novelty,
        Self::Preconditions,
        Self::ControlFlow,
    ];
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Options {
    pub threads: usize,
    pub seed: u64,
    pub logic: Logic,
    /// The allowed edges. `None` lets the engine work them out.
    pub epr_edges: Option<Vec<(SortId, SortId)>>,
    /// Ignore the model's `invariant` declarations.
    pub safety_only: bool,
    /// Formulas from an earlier run. They are never trusted, and those that do not parse are skipped.
    pub candidates: Vec<String>,
    /// Formulas that must not be lemmas, whatever the names of their variables and the order of their literals.
    #[serde(default)]
    pub rejected: Vec<String>,
    pub without: Vec<Ablation>,
}

impl Options {
    pub(crate) fn uses(&self, technique: Ablation) -> bool {
        !self.without.contains(&technique)
    }

    pub(crate) fn workers(&self) -> usize {
        if self.uses(Ablation::Parallel) { self.threads.max(1) } else { 1 }
    }
}

/// News from a running search. Formulas are in the front end's syntax.
#[derive(Clone, Debug)]
pub enum Event {
    Progress(Progress),
    /// Every claim and lemma proved so far. Replaces the previous proof.
    Proved(Certified),
    /// Unproved lemmas, each with the number of steps for which the search found no way to break
    /// it. Replaces the previous list.
    Bounded(Vec<(String, usize)>),
    /// A claim is false. The search goes on with the others.
    Violated(Violation),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Progress {
    pub frames: usize,
    pub lemmas: usize,
    pub proved: usize,
    /// The prefixes being tried, such as `forall *. exists quorum.`.
    pub prefixes: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Violation {
    /// An index into the system's claims.
    pub claim: usize,
    /// Replayed by the evaluator.
    pub trace: Trace,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The plain checker has proved every goal.
    Safe(AllProved),
    /// Some goal is false.
    Unsafe,
    /// The search ran out of time or of formulas, for the reason given.
    Unknown(String),
    Cancelled,
}

impl Verdict {
    pub fn is_safe(&self) -> bool {
        matches!(self, Self::Safe(_))
    }
}

/// Counts, ticks of work and seconds, by name.
pub type Stats = BTreeMap<String, f64>;

#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    /// Of as many claims as were proved.
    pub proof: Certified,
    pub violations: Vec<Violation>,
    pub stats: Stats,
}
