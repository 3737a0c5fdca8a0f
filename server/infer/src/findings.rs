//! What the search has settled, and the verdict that follows. Proofs and traces get here only through their gates.

use std::cell::LazyCell;
use std::sync::{Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use pyv_check::{Certified, Certifier, FrontEnd, replay_violation};
use pyv_logic::{Cancel, ReplayError, System, Term, Ticks, Trace};
use tracing::info;

use crate::api::{Event, Options, Outcome, Stats, Verdict, Violation};
use crate::formula_set::FormulaSet;
use crate::lemma::ClaimId;
use crate::log;

pub struct Findings<'a> {
    pub system: &'a System,
    pub front_end: &'a dyn FrontEnd,
    /// The indices of the claims to prove.
    pub wanted: Vec<usize>,
    /// What the user has turned down. A lemma is compared as it reads once printed, since that is what they saw.
    pub rejected: FormulaSet,
    pub certifier: Certifier<'a>,
    pub on_event: &'a (dyn Fn(Event) + Sync),
    pub caller: &'a Cancel,
    /// Stops with the caller's, and once a worker is done.
    pub cancel: Cancel,
    settled: Mutex<Settled>,
}

/// Some claims that are proved apart from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part(usize);

#[derive(Default)]
struct Settled {
    /// For each part.
    proofs: Vec<Certified>,
    bounded: Vec<Vec<(String, usize)>>,
    violations: Vec<Violation>,
    /// Why the first claim to be left open was.
    reason: Option<String>,
}

impl Settled {
    fn proof(&self) -> Certified {
        self.proofs.iter().fold(Certified::default(), |all, part| all.and(part))
    }
}

impl<'a> Findings<'a> {
    pub fn new(
        system: &'a System,
        front_end: &'a dyn FrontEnd,
        options: &Options,
        caller: &'a Cancel,
        on_event: &'a (dyn Fn(Event) + Sync),
    ) -> Self {
        let wanted = system.claims.iter().positions(|it| it.is_safety || !options.safety_only).collect();
        let rejected = FormulaSet::new(&system.signature, options.rejected.iter().filter_map(|it| front_end.parse(it)));
        let (certifier, cancel) = (Certifier::new(system), caller.child(None));
        Self { system, front_end, wanted, rejected, certifier, on_event, caller, cancel, settled: Mutex::default() }
    }

    /// With their formulas. One that the user has inserted is a goal now, and must not be offered again.
    pub fn readable_candidates<'t>(&self, texts: &'t [String]) -> Vec<(&'t String, Term)> {
        let System { signature, claims, .. } = self.system;
        let goals =
            LazyCell::new(|| FormulaSet::new(signature, self.wanted.iter().map(|&it| claims[it].formula.clone())));
        let readable = texts.iter().unique().filter_map(|it| Some((it, self.front_end.parse(it)?)));
        readable.filter(|(_, term)| !goals.contains(signature, || Some(term.clone()))).collect()
    }

    fn settled(&self) -> MutexGuard<'_, Settled> {
        self.settled.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn new_part(&self) -> Part {
        let mut settled = self.settled();
        settled.proofs.push(Certified::default());
        settled.bounded.push(Vec::new());
        Part(settled.proofs.len() - 1)
    }

    /// How many claims, and how many lemmas, are proved in one part.
    pub fn proved(&self, Part(part): Part) -> (usize, usize) {
        let proof = &self.settled().proofs[part];
        (proof.claims().len(), proof.lemmas().len())
    }

    /// Whether it has a proof or a trace.
    pub fn is_settled(&self, ClaimId(claim): ClaimId) -> bool {
        let Settled { proofs, violations, .. } = &*self.settled();
        proofs.iter().any(|it| it.claims().contains(&claim)) || violations.iter().any(|it| it.claim == claim)
    }

    pub fn set_proof(&self, Part(part): Part, proof: Certified) {
        let mut settled = self.settled();
        // A partial proof that comes in late must not replace the whole one.
        if proof.claims().len() >= settled.proofs[part].claims().len() {
            settled.proofs[part] = proof;
            (self.on_event)(Event::Proved(settled.proof()));
        }
    }

    pub fn set_bounded(&self, Part(part): Part, lemmas: Vec<(String, usize)>) {
        let mut settled = self.settled();
        settled.bounded[part] = lemmas;
        (self.on_event)(Event::Bounded(settled.bounded.concat()));
    }

    /// The gate for traces: one counts only if the evaluator replays it, to a state that breaks the claim.
    pub fn add_violation(&self, ClaimId(claim): ClaimId, trace: Trace, cancel: &Cancel) -> Result<(), ReplayError> {
        replay_violation(self.system, &trace, &self.system.claims[claim].formula, cancel)?;
        let violation = Violation { claim, trace };
        let mut settled = self.settled();
        if settled.violations.iter().all(|it| it.claim != claim) {
            (self.on_event)(Event::Violated(violation.clone()));
            settled.violations.push(violation);
        }
        Ok(())
    }

    /// Leaves one claim open, while the search goes on with the others.
    pub fn abandon(&self, ClaimId(claim): ClaimId, reason: &str) {
        self.explain(&format!("{} is not proved: {reason}", self.front_end.claim_label(claim)));
    }

    /// Says why something is left open.
    pub fn explain(&self, reason: &str) {
        info!("{reason}");
        self.settled().reason.get_or_insert_with(|| reason.into());
    }

    pub fn outcome(&self, stats: Stats) -> Outcome {
        let settled = std::mem::take(&mut *self.settled());
        let (proof, Settled { violations, reason, .. }) = (settled.proof(), settled);
        let verdict = match proof.proves_all(&self.wanted) {
            _ if !violations.is_empty() => Verdict::Unsafe,
            Some(all_proved) => Verdict::Safe(all_proved),
            None if self.caller.is_requested() => Verdict::Cancelled,
            None if self.caller.work_left() == Some(Ticks::ZERO) => Verdict::Unknown("out of work".into()),
            None if self.caller.is_stopped() => Verdict::Unknown("out of time".into()),
            None => Verdict::Unknown(reason.unwrap_or("the search ended with a claim still open".into())),
        };
        log::summary(&verdict, &stats);
        Outcome { verdict, proof, violations, stats }
    }
}
