//! Checks everything that a model declares.

use std::sync::OnceLock;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term, Trace};
use pyv_model::{Model, TraceQuery};
use pyv_solve::Answer;

use crate::ask::{Asker, Implication};
use crate::fbii::Conditions;
use crate::obligation::decide_with;
use crate::schedule::run_all;
use crate::unroll::Unrolling;
use crate::{Finding, Obligation, Report, Settings, Status, Subject, claims, epr, obligations, sanity};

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
        Job::Theorem(index) => theorem(model, index, asker),
        Job::Trace(index) => trace(system, &model.traces[index], asker, &witnesses[index]),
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
    let statuses = run_all(jobs.len(), settings, cancel, &decide, &stream);

    // An `fbii` step is as bad as its worst condition.
    let mut findings = (statuses.into_iter().enumerate().map(|(job, status)| finding(job, status)))
        .sorted_by_key(|it| (it.subject, !it.status.fails(), it.status.holds()))
        .dedup_by(|first, later| first.subject == later.subject)
        .collect_vec();
    findings.iter().filter(|it| matches!(it.subject, Subject::Fbii { .. })).for_each(on_finding);

    let quick = Settings { shrink: false, ..settings };
    let claims = claims::states(system, &mut findings, quick, cancel);
    let mut warnings = sanity::warnings(system, quick, cancel);
    warnings.extend(epr::warnings(system, &findings));
    Report { findings, claims, warnings }
}

fn theorem(model: &Model, index: usize, asker: &Asker) -> Status {
    let (system, theorem) = (&model.system, &model.theorems[index]);
    let implication =
        Implication { system, states: theorem.states.max(1), transition: None, given: &[], hypotheses: &[] };
    asker.prove(&implication, &theorem.formula.conjuncts())
}

/// Decides one `sat trace` or `unsat trace`, which need not be one of a model's own. `subject` only labels the finding.
pub fn decide_trace(
    system: &System,
    query: &TraceQuery,
    subject: Subject,
    settings: Settings,
    cancel: &Cancel,
) -> Finding {
    let witness = OnceLock::new();
    let status = trace(system, query, &Asker::new(settings, cancel), &witness);
    Finding { witness: witness.into_inner(), ..Finding::new(subject, status) }
}

fn trace(system: &System, query: &TraceQuery, asker: &Asker, witness: &OnceLock<Trace>) -> Status {
    let unrolling = Unrolling::of_trace(system, query);
    let asker = Asker { expects_model: query.expects_sat, slice: asker.slice.clone(), ..*asker };
    match (unrolling.solve(&asker), query.expects_sat) {
        (Answer::Sat(found), true) => {
            unrolling.trace(found).map(|trace| witness.set(trace));
            Status::Holds { used: Vec::new() }
        }
        (Answer::Sat(found), false) => Status::Fails(unrolling.trace(found)),
        (Answer::Unsat(_), true) => Status::Fails(None),
        (Answer::Unsat(used), false) => Status::Holds { used },
        (Answer::Unknown(reason), _) => Status::Unknown(reason),
        (Answer::Cancelled, _) => Status::Cancelled,
    }
}
