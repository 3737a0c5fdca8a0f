//! The plain checker: the gate that every inferred proof passes, as text, before a user sees it.

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term, Trace};

use crate::{FrontEnd, Obligation, Settings, Status, Support, decide_all, obligations};

/// Claims and lemmas that are inductive together, for sorts of any size. Each is empty, or comes from [`certify`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Certified {
    claims: Vec<usize>,
    lemmas: Vec<String>,
    supports: Vec<Vec<StepSupport>>,
}

/// Why one transition keeps a claim or a lemma true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepSupport {
    pub transition: usize,
    /// What must hold before the step, by position among the claims and then the lemmas.
    pub premises: Support,
}

/// Shows that a [`Certified`] proof has every claim that was asked for. `safe` cannot be said without one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AllProved(());

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("the model with the lemmas added is not valid: {0}")]
    Invalid(String),
    /// The goal is a position among the claims and lemmas.
    #[error("the claims and lemmas are not inductive")]
    Fails { obligation: Obligation, trace: Trace },
    #[error("the proof could not be checked: {0}")]
    Unknown(String),
    #[error("the check was cancelled")]
    Cancelled,
}

impl Certified {
    /// Indices into the system's claims.
    pub fn claims(&self) -> &[usize] {
        &self.claims
    }

    /// The very text that was checked.
    pub fn lemmas(&self) -> &[String] {
        &self.lemmas
    }

    /// For each claim and then each lemma, a support for each transition.
    pub fn supports(&self) -> &[Vec<StepSupport>] {
        &self.supports
    }

    /// Inductive invariants are closed under conjunction. What both have is listed once.
    pub fn and(&self, other: &Self) -> Self {
        let claims = self.claims.iter().chain(&other.claims).copied().unique().collect_vec();
        let lemmas = self.lemmas.iter().chain(&other.lemmas).unique().cloned().collect_vec();
        let mut supports = vec![Vec::new(); claims.len() + lemmas.len()];
        for part in [other, self] {
            let of_claims = part.claims.iter().filter_map(|claim| claims.iter().position(|it| it == claim));
            let of_lemmas = part.lemmas.iter().filter_map(|lemma| lemmas.iter().position(|it| it == lemma));
            let places = of_claims.chain(of_lemmas.map(|place| claims.len() + place)).collect_vec();
            for (&place, steps) in places.iter().zip(&part.supports) {
                let moved = |it: &StepSupport| StepSupport { premises: it.premises.among(&places), ..*it };
                supports[place] = steps.iter().map(moved).collect();
            }
        }
        Self { claims, lemmas, supports }
    }

    pub fn proves_all(&self, claims: &[usize]) -> Option<AllProved> {
        claims.iter().all(|claim| self.claims.contains(claim)).then_some(AllProved(()))
    }
}

/// Has the front end read `lemmas` as a user would add them, and proves that they are inductive
/// together with the given `claims` of the system.
pub fn certify(
    system: &System,
    front_end: &dyn FrontEnd,
    claims: &[usize],
    lemmas: &[String],
    settings: Settings,
    cancel: &Cancel,
) -> Result<Certified, Rejection> {
    let claim = |&index: &usize| match system.claims.get(index) {
        Some(claim) => Ok(claim.formula.clone()),
        None => Err(Rejection::Invalid(format!("it has no claim number {index}"))),
    };
    let mut formulas: Vec<Term> = claims.iter().map(claim).collect::<Result<_, _>>()?;
    formulas.extend(front_end.read_back(lemmas).map_err(Rejection::Invalid)?);
    if formulas.len() != claims.len() + lemmas.len() {
        return Err(Rejection::Invalid("the lemmas were not read back one for one".into()));
    }

    let (all, stop) = (obligations(system, formulas.len()), cancel.child(None));
    let on_result = |_, status: &Status| {
        if status.fails() {
            stop.cancel();
        }
    };
    let statuses = decide_all(system, &formulas, &formulas, &all, settings, &stop, &on_result);
    let (mut supports, mut open) = (vec![Vec::new(); formulas.len()], None);
    for (obligation, status) in all.into_iter().zip(statuses) {
        match status {
            Status::Holds { used } => supports[obligation.goal]
                .extend(obligation.transition.map(|transition| StepSupport { transition, premises: used })),
            Status::Fails(Some(trace)) => return Err(Rejection::Fails { obligation, trace }),
            Status::Fails(None) => open = Some(Rejection::Unknown("an obligation failed with no trace".into())),
            Status::Unknown(reason) => open = Some(Rejection::Unknown(reason)),
            Status::Cancelled => open = Some(Rejection::Cancelled),
        }
    }
    open.map_or_else(|| Ok(Certified { claims: claims.to_vec(), lemmas: lemmas.to_vec(), supports }), Err)
}
