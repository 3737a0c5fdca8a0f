//! Checks everything that a model declares.

use std::sync::OnceLock;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term, Trace};
use pyv_model::Model;

use crate::ask::{Asker, Implication};
use crate::block::Block;
use crate::fbii::Conditions;
use crate::obligation::decide_with;
use crate::schedule::run_all;
use crate::{ClaimState, Finding, Obligation, ProvedByFbii, Report, Settings, Status, Subject, Warning};
use crate::{beside_vacuity_check, claims, epr, obligations, sanity};

#[derive(Clone, Copy)]
enum Job {
    Obligation(Obligation),
    Theorem(usize),
    Trace(usize),
    Fbii { proof: usize, condition: usize },
}

/// `on_finding` hears of each finding as soon as it is known.
pub fn check(model: &Model, settings: Settings, cancel: &Cancel, on_finding: &(dyn Fn(&Finding) + Sync)) -> Report {
    let system = &model.system;
    let claims: Vec<Term> = system.claims.iter().map(|claim| claim.formula.clone()).collect();
    let proofs = model.proofs.iter().map(|proof| Conditions::new(system, proof)).collect_vec();
    let mut jobs = obligations(system, claims.len()).into_iter().map(Job::Obligation).collect_vec();
    jobs.extend((0..model.theorems.len()).map(Job::Theorem));
    for (proof, conditions) in proofs.iter().enumerate() {
        jobs.extend((0..conditions.all.len()).map(|condition| Job::Fbii { proof, condition }));
    }
    jobs.extend((0..model.traces.len()).map(Job::Trace));

    let witnesses: Vec<OnceLock<Trace>> = model.traces.iter().map(|_| OnceLock::new()).collect();
    let decide = |job: usize, asker: &Asker| match jobs[job] {
        Job::Obligation(it) => decide_with(asker, system, &claims, &claims[it.goal], it.transition),
        Job::Theorem(index) => {
            with_theorem(model, index, |it| asker.prove(it, &model.theorems[index].formula.conjuncts()))
        }
        Job::Trace(index) => {
            let (status, witness) = Block::new(system, &model.traces[index]).decide(asker);
            witness.map(|trace| witnesses[index].set(trace));
            status
        }
        Job::Fbii { proof, condition } => proofs[proof].decide(condition, asker),
    };
    let finding = |job: usize, status: Status| match jobs[job] {
        Job::Obligation(Obligation { goal: claim, transition }) => Finding::new(
            transition.map_or(Subject::Init { claim }, |transition| Subject::Step { claim, transition }),
            status,
        ),
        Job::Theorem(index) => Finding::new(Subject::Theorem(index), status),
        Job::Trace(index) => {
            Finding { witness: witnesses[index].get().cloned(), ..Finding::new(Subject::Trace(index), status) }
        }
        Job::Fbii { proof, condition } => {
            let condition = &proofs[proof].all[condition];
            let note = status.fails().then(|| condition.failure.clone());
            Finding { note, ..Finding::new(Subject::Fbii { proof, step: condition.step }, status) }
        }
    };
    let stream = |job: usize, status: &Status| {
        if !matches!(jobs[job], Job::Fbii { .. }) {
            on_finding(&finding(job, status.clone()));
        }
    };
    let (statuses, vacuity) =
        beside_vacuity_check(system, cancel, || run_all(jobs.len(), settings, cancel, &decide, &stream));

    // An `fbii` step is as bad as its worst condition.
    let mut findings = (statuses.into_iter().enumerate().map(|(job, status)| finding(job, status)))
        .sorted_by_key(|it| (it.subject, !it.status.fails(), it.status.holds()))
        .dedup_by(|first, later| first.subject == later.subject)
        .collect_vec();
    findings.iter().filter(|it| matches!(it.subject, Subject::Fbii { .. })).for_each(on_finding);

    let quick = Settings { shrink: false, ..settings };
    let mut report =
        Report { claims: claims::states(system, &mut findings, quick, cancel), findings, ..Report::default() };
    credit_fbii(model, &mut report, quick, cancel);
    claims::withhold_assumed(&model.roles, &mut report.claims);
    let dead = match vacuity {
        // No transition can fire then, and it is not their fault.
        Some(Warning::VacuousAxioms) => Vec::new(),
        _ => sanity::dead_transitions(model, quick, cancel),
    };
    let outside_epr = epr::warnings(system, report.decisive_findings());
    report.warnings = vacuity.into_iter().chain(dead).chain(outside_epr).collect();
    report
}

/// If an `fbii` proof is complete, the safety claims are proved, inductive or not, and invariants may rest on them.
fn credit_fbii(model: &Model, report: &mut Report, settings: Settings, cancel: &Cancel) {
    let is_complete = |&proof: &usize| {
        let steps = (0..model.proofs[proof].steps.len()).map(Some).chain([None]);
        let holds = |subject| report.findings.iter().any(|it| it.subject == subject && it.status.holds());
        steps.map(|step| Subject::Fbii { proof, step }).all(holds)
    };
    let claims = model.system.claims.iter().zip(&report.claims);
    let claims = claims.positions(|(claim, state)| claim.is_safety && *state != ClaimState::Proved).collect_vec();
    let Some(proof) = (0..model.proofs.len()).find(is_complete).filter(|_| !claims.is_empty()) else {
        return;
    };
    report.by_fbii = Some(ProvedByFbii { proof, claims });
    let (mut decisive, superseded): (Vec<Finding>, Vec<Finding>) =
        std::mem::take(&mut report.findings).into_iter().partition(|it| report.is_decisive(it));
    report.claims = claims::states(&model.system, &mut decisive, settings, cancel);
    report.findings = decisive.into_iter().merge_by(superseded, |a, b| a.subject <= b.subject).collect();
}

/// Calls `f` with what a theorem may assume.
pub(crate) fn with_theorem<T>(model: &Model, index: usize, f: impl FnOnce(&Implication) -> T) -> T {
    let theorem = &model.theorems[index];
    // A derived relation constrains states, and through them perhaps immutable symbols too.
    let stateless = (theorem.states == 0).then(|| System { derived: Vec::new(), ..model.system.clone() });
    let (system, states) = (stateless.as_ref().unwrap_or(&model.system), theorem.states.max(1));
    f(&Implication { system, states, transition: None, given: &[], hypotheses: &[] })
}
