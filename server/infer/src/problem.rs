//! What stays the same throughout a search: the system in the form that is searched, and its goals.

use std::sync::Arc;

use itertools::Itertools;
use pyv_check::{Certified, FrontEnd, Rejection, Settings, certify, start_afresh};
use pyv_finite::Space;
use pyv_logic::{System, Ticks, Trace};
use pyv_transform::{MaybeSpurious, PredicateAbstraction, Transformation, uses_integers};
use tracing::info;

use crate::api::{Ablation, Options};
use crate::findings::Findings;
use crate::lemma::{ClaimId, Lemma, Lemmas, Origin};
use crate::meter::{Meter, Phase};
use crate::{tuning, wording};

/// The most elements of each sort. It stands for every universe within it.
pub type Bound = Vec<usize>;

pub struct Problem<'a> {
    /// The caller's own. Every answer is checked against it.
    pub system: &'a System,
    pub front_end: &'a dyn FrontEnd,
    pub options: &'a Options,
    pub meter: &'a Meter,
    pub findings: &'a Findings<'a>,
    /// They lead from `system` to `space`, in this order.
    transformations: Vec<Box<dyn Transformation>>,
    pub space: Arc<Space>,
    pub first_bound: Bound,
    pub lemmas: Lemmas,
    /// The claims that were found inductive before the search. The rest are its goals.
    pub assumed: Vec<usize>,
    pub goals: Vec<Arc<Lemma>>,
}

impl<'a> Problem<'a> {
    /// `None` if there can be no search. `findings` then says why.
    pub fn pose(
        system: &'a System,
        front_end: &'a dyn FrontEnd,
        options: &'a Options,
        meter: &'a Meter,
        findings: &'a Findings<'a>,
    ) -> Option<Self> {
        let houdini = || meter.measure(Phase::Certifying, || inductive_claims(system, front_end, findings));
        let (mut transformations, mut assumed): (Vec<Box<dyn Transformation>>, _) = (Vec::new(), Vec::new());
        if uses_integers(system) {
            assumed = houdini();
            transformations.push(Box::new(PredicateAbstraction::new(system, &assumed)));
        }
        let searched = transformations.last().map_or(system, |it| it.system());
        let problem = Space::new(searched, &findings.cancel).and_then(|space| {
            let (lemmas, first_bound) = (Lemmas::new(&space), first_bound(&space));
            let goal =
                |&claim: &usize| lemmas.make(space.system.claims[claim].formula.clone(), Origin::Goal(ClaimId(claim)));
            let goals = findings.wanted.iter().filter(|it| !assumed.contains(it)).map(goal).collect::<Option<_>>()?;
            Some(Self {
                system,
                front_end,
                options,
                meter,
                findings,
                transformations,
                space,
                first_bound,
                lemmas,
                assumed,
                goals,
            })
        });
        let problem = problem.filter(Self::is_small_enough);
        if problem.is_none() {
            houdini();
            if !findings.cancel.is_stopped() {
                findings.give_up("the model is too large to search, even with two elements of each sort");
            }
        }
        for (goal, ClaimId(claim)) in problem.iter().flat_map(|it| &it.goals).filter_map(|it| Some((it, it.claim()?))) {
            info!(lemma = %goal.id, "to prove: {}", front_end.claim_label(claim));
        }
        problem
    }

    fn is_small_enough(&self) -> bool {
        self.space.ground_size(&self.first_bound) < tuning::MAX_GATES && self.goals.iter().all(|it| self.can_ground(it))
    }

    fn can_ground(&self, lemma: &Lemma) -> bool {
        lemma.formula.ground_size(&self.first_bound) < tuning::MAX_GATES
    }

    /// The caller's candidates, but for those that are of no use.
    pub fn recalled(&self) -> impl Iterator<Item = Arc<Lemma>> {
        let recall = |text: &String| self.lemmas.make(self.front_end.parse(text)?, Origin::Recalled(text.clone()));
        self.options.candidates.iter().unique().filter_map(recall).filter(|it| self.can_ground(it))
    }

    pub fn threads(&self) -> usize {
        if self.options.uses(Ablation::Parallel) { self.options.threads.max(1) } else { 1 }
    }

    /// How far the search has come: the work so far, for each worker.
    pub fn elapsed(&self) -> Ticks {
        self.meter.total() / self.threads()
    }

    /// A lemma that is no goal, as a user sees it.
    pub fn text(&self, lemma: &Lemma) -> String {
        if let Origin::Recalled(text) = &lemma.origin {
            return text.clone();
        }
        let phrased = wording::phrase(&self.space.system.signature, &lemma.term);
        let restored = self.transformations.iter().rev().fold(phrased, |term, it| it.restore_formula(&term));
        let reserved = self.front_end.reserved_names();
        self.front_end.print(&wording::name_variables(&self.system.signature, reserved, &restored))
    }

    pub fn restore_trace(&self, trace: Trace) -> Result<Trace, MaybeSpurious> {
        self.transformations.iter().rev().try_fold(trace, |trace, it| it.restore_trace(trace))
    }
}

fn first_bound(space: &Space) -> Bound {
    (0..space.system.signature.sorts.len()).map(|it| tuning::FIRST_BOUND + usize::from(space.is_ordered(it))).collect()
}

/// Proves the largest inductive subset of the wanted claims, as Houdini does, or none if the plain checker cannot tell.
fn inductive_claims(system: &System, front_end: &dyn FrontEnd, findings: &Findings) -> Vec<usize> {
    // Unlike a worker, the calling thread may have asked a solver before, which would change its answers.
    start_afresh();
    let (mut claims, cancel) = (findings.wanted.clone(), findings.cancel.within(tuning::HOUDINI_PATIENCE));
    let proof = loop {
        match certify(system, front_end, &claims, &[], Settings::default(), &cancel) {
            Ok(proof) => break proof,
            Err(Rejection::Fails { obligation, .. }) => claims.remove(obligation.goal),
            Err(_) => break Certified::default(),
        };
    };
    let proved = proof.claims().to_vec();
    findings.add_proof(proof);
    proved
}
