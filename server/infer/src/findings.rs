//! What the search has settled, and the verdict that follows. Proofs and traces get here only through their gates.

use std::sync::{Mutex, MutexGuard, PoisonError};

use itertools::Itertools;
use pyv_check::{Certified, FrontEnd, replay_violation};
use pyv_logic::{Cancel, ReplayError, System, Ticks, Trace};
use tracing::info;

use crate::api::{Event, Options, Outcome, Stats, Verdict, Violation};
use crate::lemma::ClaimId;

pub struct Findings<'a> {
    system: &'a System,
    front_end: &'a dyn FrontEnd,
    /// The indices of the claims to prove.
    pub wanted: Vec<usize>,
    pub on_event: &'a (dyn Fn(Event) + Sync),
    caller: &'a Cancel,
    /// Stops with the caller's, and once the search has ended.
    pub cancel: Cancel,
    settled: Mutex<Settled>,
}

#[derive(Default)]
struct Settled {
    proof: Certified,
    violations: Vec<Violation>,
    /// Why the first claim to be given up was, or else the whole search.
    reason: Option<String>,
    has_ended: bool,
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
        Self { system, front_end, wanted, on_event, caller, cancel: caller.child(None), settled: Mutex::default() }
    }

    fn settled(&self) -> MutexGuard<'_, Settled> {
        self.settled.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many claims, and how many lemmas, are proved.
    pub fn proved(&self) -> (usize, usize) {
        let proof = &self.settled().proof;
        (proof.claims().len(), proof.lemmas().len())
    }

    pub fn add_proof(&self, proof: Certified) {
        let mut settled = self.settled();
        // A partial proof that comes in late must not replace the whole one.
        if proof.claims().len() >= settled.proof.claims().len() {
            settled.proof = proof.clone();
            (self.on_event)(Event::Proved(proof));
        }
    }

    /// The gate for traces: one counts only if the evaluator replays it, to a state that breaks the claim.
    pub fn add_violation(&self, ClaimId(claim): ClaimId, trace: Trace, cancel: &Cancel) -> Result<(), ReplayError> {
        replay_violation(self.system, &trace, &self.system.claims[claim].formula, cancel)?;
        let violation = Violation { claim, trace };
        (self.on_event)(Event::Violated(violation.clone()));
        self.settled().violations.push(violation);
        Ok(())
    }

    /// Leaves one claim open, while the search goes on with the others.
    pub fn abandon(&self, ClaimId(claim): ClaimId, reason: &str) {
        let reason = format!("{} is not proved: {reason}", self.front_end.claim_label(claim));
        info!("{reason}");
        self.settled().reason.get_or_insert(reason);
    }

    /// Stops the workers, because nothing is left to do.
    pub fn end(&self) {
        self.settled().has_ended = true;
        self.cancel.cancel();
    }

    pub fn give_up(&self, reason: &str) {
        self.settled().reason.get_or_insert_with(|| reason.into());
        self.end();
    }

    pub fn outcome(&self, stats: Stats) -> Outcome {
        let Settled { proof, violations, reason, has_ended } = std::mem::take(&mut *self.settled());
        let verdict = match proof.proves_all(&self.wanted) {
            _ if !violations.is_empty() => Verdict::Unsafe,
            Some(all_proved) => Verdict::Safe(all_proved),
            None if has_ended => Verdict::Unknown(reason.unwrap_or("the search ended with a claim still open".into())),
            None if self.caller.is_requested() => Verdict::Cancelled,
            None if self.caller.work_left() == Some(Ticks::ZERO) => Verdict::Unknown("out of work".into()),
            None => Verdict::Unknown("out of time".into()),
        };
        crate::log::summary(&verdict, &stats);
        Outcome { verdict, proof, violations, stats }
    }
}
