//! The plain checker: the gate that every inferred proof passes, as text, before a user sees it.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

use itertools::{Either, Itertools};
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
    Certifier::new(system).certify(front_end, claims, lemmas, settings, cancel)
}

/// Checks one proof after another for one system. An obligation that it has proved is not solved again in a proof
/// that has every formula which was assumed then. No solver's core is relied on for that.
pub struct Certifier<'a> {
    system: &'a System,
    proved: Mutex<HashMap<Question, Vec<Proved>>>,
    /// Those that have failed. They are the likeliest to fail again, so they are solved first.
    failed: Mutex<HashSet<Question>>,
}

/// A goal, and a transition unless it is about the initial states.
type Question = (Term, Option<usize>);

struct Proved {
    hypotheses: Arc<[Term]>,
    used: Support,
}

impl<'a> Certifier<'a> {
    pub fn new(system: &'a System) -> Self {
        Self { system, proved: Mutex::default(), failed: Mutex::default() }
    }

    /// As [`certify`].
    pub fn certify(
        &self,
        front_end: &dyn FrontEnd,
        claims: &[usize],
        lemmas: &[String],
        settings: Settings,
        cancel: &Cancel,
    ) -> Result<Certified, Rejection> {
        let claim = |&index: &usize| match self.system.claims.get(index) {
            Some(claim) => Ok(claim.formula.clone()),
            None => Err(Rejection::Invalid(format!("it has no claim number {index}"))),
        };
        let mut formulas: Vec<Term> = claims.iter().map(claim).collect::<Result<_, _>>()?;
        formulas.extend(front_end.read_back(lemmas).map_err(Rejection::Invalid)?);
        if formulas.len() != claims.len() + lemmas.len() {
            return Err(Rejection::Invalid("the lemmas were not read back one for one".into()));
        }

        let (mut supports, mut open) = (vec![Vec::new(); formulas.len()], None);
        for (obligation, status) in self.decide(formulas.into(), settings, cancel) {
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

    /// Every obligation of the formulas, in order. Once one fails, the rest are cancelled.
    fn decide(&self, formulas: Arc<[Term]>, settings: Settings, cancel: &Cancel) -> Vec<(Obligation, Status)> {
        let proved = || self.proved.lock().unwrap_or_else(PoisonError::into_inner);
        let key = |it: Obligation| (formulas[it.goal].clone(), it.transition);
        let places: HashMap<&Term, usize> = formulas.iter().zip(0..).collect();
        let recall = |earlier: &Proved| {
            let places: Vec<usize> =
                earlier.hypotheses.iter().map(|it| places.get(it).copied()).collect::<Option<_>>()?;
            Some(Status::Holds { used: earlier.used.among(&places) })
        };
        let (known, mut new): (Vec<_>, Vec<_>) =
            obligations(self.system, formulas.len()).into_iter().partition_map(|it| {
                let status = proved().get(&key(it)).and_then(|earlier| earlier.iter().find_map(recall));
                status.map_or(Either::Right(it), |status| Either::Left((it, status)))
            });
        let failed = || self.failed.lock().unwrap_or_else(PoisonError::into_inner);
        new.sort_by_cached_key(|&it| !failed().contains(&key(it)));

        let stop = cancel.child(None);
        let on_result = |obligation: Obligation, status: &Status| match status {
            Status::Holds { used } => {
                // Initiation assumes none of them.
                let hypotheses = if obligation.transition.is_some() { formulas.clone() } else { Arc::default() };
                proved().entry(key(obligation)).or_default().push(Proved { hypotheses, used: used.clone() });
            }
            _ if status.fails() => {
                failed().insert(key(obligation));
                stop.cancel();
            }
            _ => {}
        };
        let statuses = decide_all(self.system, &formulas, &formulas, &new, settings, &stop, &on_result);
        known
            .into_iter()
            .chain(new.into_iter().zip(statuses))
            .sorted_by_key(|(it, _)| (it.transition, it.goal))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use pyv_logic::Ticks;

    use super::*;
    use crate::Mypyvy;

    #[test]
    fn an_obligation_is_kept_only_while_all_that_was_assumed_for_it_is() {
        let source = "sort s mutable relation a(s) mutable relation b(s) init !a(X) & !b(X)
            transition copy() modifies b new(b(X)) <-> a(X)  safety !b(X)";
        let model = pyv_model::analyze(source).model.unwrap();
        let (certifier, front_end) = (Certifier::new(&model.system), Mypyvy { source, model: &model });
        let certify = |lemmas: &[&str]| {
            let (lemmas, began) = (lemmas.iter().map(|it| it.to_string()).collect_vec(), Ticks::now());
            (certifier.certify(&front_end, &[0], &lemmas, Settings::default(), &Cancel::default()), began.elapsed())
        };
        let (proof, work) = certify(&["!a(X)"]);
        assert!(proof.is_ok() && work > Ticks::ZERO);
        assert_eq!(certify(&["!a(X)"]), (proof, Ticks::ZERO));
        assert!(matches!(certify(&[]).0, Err(Rejection::Fails { .. })));
        assert!(matches!(certify(&["b(X) -> a(X)"]).0, Err(Rejection::Fails { .. })));
        let longer = certify(&["b(X) -> a(X)", "!a(X)"]).0.unwrap();
        assert!(longer.supports()[0][0].premises.contains(&2));
    }
}
