//! One slice of the caller's system, in the form that is searched. It stays the same throughout.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use pyv_check::FrontEnd;
use pyv_finite::Space;
use pyv_logic::{Cancel, Signature, SymbolId, System, Term, Ticks, Trace, Value};
use pyv_transform::{GhostRelations, MaybeSpurious, Transformation};

use crate::api::Options;
use crate::edges::Edges;
use crate::findings::{Findings, Part};
use crate::lemma::{Lemma, Lemmas, Origin};
use crate::{tuning, wording};

/// The most elements of each sort. It stands for every universe within it.
pub type Bound = Vec<usize>;

pub struct Problem<'a> {
    /// The caller's own. Every answer is checked against it.
    pub system: &'a System,
    pub front_end: &'a dyn FrontEnd,
    pub options: &'a Options,
    pub findings: &'a Findings<'a>,
    /// Under which its results are kept among the findings.
    pub part: Part,
    pub role: Role,
    /// Stops with the whole, and once the claims of this part are settled.
    pub group: Cancel,
    /// Stops with that, and once this problem is over.
    pub cancel: Cancel,
    /// What lemmas are printed in: the system's symbols, and definitions.
    pub vocabulary: Signature,
    /// The numbers that the slice is written with.
    pub literals: BTreeSet<Value>,
    /// They lead from `system` to `space`, in this order.
    pub transformations: Vec<Arc<dyn Transformation>>,
    pub space: Arc<Space>,
    /// The last of them. The user does not know its ghosts, so they are written out.
    pub invented: Arc<GhostRelations>,
    /// Those of its ghosts that say what may yet happen.
    pub invented_premises: Vec<SymbolId>,
    /// The mutable symbols that no formula reads but to set them, such as a shortcut's inputs.
    pub write_only: Vec<SymbolId>,
    /// The sort edges that count as EPR.
    pub edges: Edges,
    /// The ghosts of `space` that hide a quantifier which takes a lemma out of EPR.
    pub atoms_outside_epr: Vec<SymbolId>,
    pub first_bound: Bound,
    pub lemmas: Lemmas,
    pub goals: Vec<Arc<Lemma>>,
}

pub enum Role {
    /// It has the slice's own executions. The token is that of its shortcut.
    Exact { shortcut: Option<Cancel> },
    /// It has more, so it can only prove. At the first setback it leaves the work to the exact one.
    Shortcut,
}

impl Problem<'_> {
    pub fn is_shortcut(&self) -> bool {
        matches!(self.role, Role::Shortcut)
    }

    /// What the work that it has done counts as, when the problems take turns.
    pub fn weighted(&self, work: Ticks) -> Ticks {
        let is_waiting = matches!(&self.role, Role::Exact { shortcut: Some(it) } if !it.is_stopped());
        if is_waiting { tuning::SHORTCUT_LEAD + work * tuning::SHORTCUT_WEIGHT } else { work }
    }

    /// Ends it, and the other problem of its part unless that may still settle a claim.
    pub fn finish(&self) {
        let is_settled = self.goals.iter().filter_map(|it| it.claim()).all(|it| self.findings.is_settled(it));
        if is_settled { &self.group } else { &self.cancel }.cancel();
    }

    pub fn can_ground(&self, lemma: &Lemma) -> bool {
        lemma.formula.ground_size(&self.first_bound) < tuning::MAX_GATES
    }

    /// The caller's candidates, but for those that are of no use here.
    pub fn recall(&self, candidates: &[(&String, Term)]) -> Vec<Arc<Lemma>> {
        let recall = |(text, term): &(&String, Term)| {
            let term = self.transformations.iter().try_fold(term.clone(), |term, it| it.translate_formula(&term))?;
            self.lemmas.make(term, Origin::Recalled(text.to_string()))
        };
        candidates.iter().filter_map(recall).filter(|it| self.can_ground(it) && !self.is_rejected(it)).collect_vec()
    }

    /// Whether the user has turned down a lemma that is no goal.
    pub fn is_rejected(&self, lemma: &Lemma) -> bool {
        self.findings.rejected.contains(&self.system.signature, || self.front_end.parse(&self.text(lemma)))
    }

    /// A lemma that is no goal, as a user sees it.
    pub fn text(&self, lemma: &Lemma) -> String {
        if let Origin::Recalled(text) = &lemma.origin { text.clone() } else { self.print(&lemma.term) }
    }

    /// Whether the model's language has such a closed formula. Ivy cannot add numbers of two types, for one.
    pub fn can_say(&self, formula: &Term) -> bool {
        self.front_end.parse(&self.print(formula)).is_some()
    }

    fn print(&self, formula: &Term) -> String {
        let phrased = wording::phrase(&self.space, &self.invented.write_out(formula));
        let restored = self.transformations.iter().rev().fold(phrased, |term, it| it.restore_formula(&term));
        wording::print(self.front_end, &self.vocabulary, &self.literals, &restored)
    }

    pub fn restore_trace(&self, trace: Trace) -> Result<Trace, MaybeSpurious> {
        match self.transformations.iter().find_map(|it| it.doubt()) {
            Some(doubt) => Err(doubt),
            None => Ok(self.transformations.iter().rev().fold(trace, |trace, it| it.restore_trace(trace))),
        }
    }

    pub fn restore_transition(&self, transition: usize) -> usize {
        self.transformations.iter().rev().fold(transition, |transition, it| it.restore_transition(transition))
    }
}
