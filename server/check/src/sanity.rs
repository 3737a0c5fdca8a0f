//! Contradictions that make proofs worthless: in the axioms, the initial conditions or a transition.

use std::time::Duration;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term};

use crate::ask::{Asker, Implication};
use crate::schedule::run_all;
use crate::{Finding, Settings, Status, Subject, Warning};

/// A contradiction is nearly always shallow, while a model may be infinite and never be found.
const PATIENCE: Duration = Duration::from_millis(500);

pub(crate) fn warnings(system: &System, findings: &[Finding], settings: Settings, cancel: &Cancel) -> Vec<Warning> {
    let refute = |asker: &Asker, given: &[Term], transition: Option<usize>| {
        let asker = Asker { slice: cancel.child(Some(PATIENCE)), ..*asker };
        let states = 1 + usize::from(transition.is_some());
        asker.prove(&Implication { system, states, transition, given, hypotheses: &[] }, &[Term::Bool(false)])
    };
    // A counterexample shows that its transition can fire.
    let fired = findings.iter().filter(|it| it.status.fails()).filter_map(|it| match it.subject {
        Subject::Step { transition, .. } => Some(transition),
        _ => None,
    });
    let fired = fired.collect_vec();
    let doubted = (0..system.transitions.len()).filter(|it| !fired.contains(it)).map(Some);
    let jobs = std::iter::once(None).chain(doubted).collect_vec();
    let decide = |job: usize, asker: &Asker| match jobs[job] {
        None => refute(asker, &system.inits, None),
        transition => refute(asker, &[], transition),
    };
    let statuses = run_all(jobs.len(), settings, cancel, &decide, &|_, _| {});
    if statuses.first().is_some_and(Status::holds) && refute(&Asker::new(settings, cancel), &[], None).holds() {
        return vec![Warning::VacuousAxioms];
    }
    let contradictory = jobs.into_iter().zip(statuses).filter(|(_, status)| status.holds());
    contradictory.map(|(job, _)| job.map_or(Warning::VacuousInit, Warning::DeadTransition)).collect()
}
