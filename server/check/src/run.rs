//! Checks everything that a model declares.

use std::sync::OnceLock;

use itertools::Itertools;
use pyv_logic::{Cancel, System, Term, Trace};
use pyv_model::Model;

use crate::ask::{Asker, Implication};
use crate::block::Block;
use crate::fbii::Conditions;
use crate::memo::Declarations;
use crate::schedule::run_all;
use crate::{ClaimState, Finding, Memo, Obligation, Obligations, ProvedByFbii, Report, Settings, Status};
use crate::{Subject, Warning, beside_vacuity_check, claims, epr, obligations, obstacle, sanity};

#[derive(Clone, Copy)]
enum Job {
    Obligation(Obligation),
    Theorem(usize),
    Trace(usize),
    Fbii { proof: usize, condition: usize },
}

/// Everything that a model asks of the solver.
struct Jobs<'a> {
    model: &'a Model,
    all: Vec<Job>,
    obligations: Obligations<'a>,
    proofs: Vec<Conditions>,
    /// For each trace block, the execution that it asks for.
    witnesses: Vec<OnceLock<Trace>>,
    declarations: Option<Declarations<'a>>,
}

/// `on_finding` hears of each finding as soon as it is known.
pub fn check(model: &Model, settings: Settings, cancel: &Cancel, on_finding: &(dyn Fn(&Finding) + Sync)) -> Report {
    run(model, None, settings, cancel, &|findings| findings.iter().for_each(on_finding))
}

/// As [`check`], but it solves only what `memo` has no answer to. `on_findings` first hears of all the rest at once.
pub fn check_again(
    model: &Model,
    memo: &Memo,
    settings: Settings,
    cancel: &Cancel,
    on_findings: &(dyn Fn(&[Finding]) + Sync),
) -> Report {
    run(model, Some(memo), settings, cancel, on_findings)
}

fn run(
    model: &Model,
    memo: Option<&Memo>,
    settings: Settings,
    cancel: &Cancel,
    on_findings: &(dyn Fn(&[Finding]) + Sync),
) -> Report {
    let system = &model.system;
    let claims: Vec<Term> = system.claims.iter().map(|claim| claim.formula.clone()).collect();
    let jobs = Jobs::new(model, &claims, memo);
    // An `fbii` step has one finding for all its conditions.
    let stream = |mut findings: Vec<Finding>| {
        findings.retain(|it| !matches!(it.subject, Subject::Fbii { .. }));
        on_findings(&findings);
    };
    let recalled = jobs.all.iter().map(|&job| Some(jobs.finding(job, jobs.recall(job, settings, cancel)?)));
    let recalled = recalled.collect_vec();
    stream(recalled.iter().flatten().cloned().collect());

    let open = recalled.iter().positions(Option::is_none).map(|index| jobs.all[index]).collect_vec();
    let solve = |index: usize, asker: &Asker| jobs.solve(open[index], asker);
    let on_result = |index: usize, status: &Status| stream(vec![jobs.finding(open[index], status.clone())]);
    let (statuses, vacuity) =
        beside_vacuity_check(system, cancel, || run_all(open.len(), settings, cancel, &solve, &on_result));
    let mut solved = open.iter().zip(statuses).map(|(&job, status)| jobs.finding(job, status));

    // An `fbii` step is as bad as its worst condition.
    let mut findings = (recalled.into_iter().filter_map(|it| it.or_else(|| solved.next())))
        .sorted_by_key(|it| (it.subject, !it.status.fails(), it.status.holds()))
        .dedup_by(|first, later| first.subject == later.subject)
        .collect_vec();
    on_findings(&findings.iter().filter(|it| matches!(it.subject, Subject::Fbii { .. })).cloned().collect_vec());

    let quick = Settings { shrink: false, ..settings };
    let mut report =
        Report { claims: claims::states(system, &mut findings, memo, quick, cancel), findings, ..Report::default() };
    credit_fbii(model, &mut report, memo, quick, cancel);
    claims::withhold_assumed(&model.roles, &mut report.claims);
    let dead = match vacuity {
        // No transition can fire then, and it is not their fault.
        Some(Warning::VacuousAxioms) => Vec::new(),
        _ => sanity::dead_transitions(model, quick, cancel),
    };
    let outside_epr = epr::warnings(system, report.decisive_findings());
    report.warnings = vacuity.into_iter().chain(dead).chain(outside_epr).collect();
    obstacle::explain_traces(model, &mut report, cancel);
    report
}

impl<'a> Jobs<'a> {
    fn new(model: &'a Model, claims: &'a [Term], memo: Option<&'a Memo>) -> Self {
        let system = &model.system;
        let proofs = model.proofs.iter().map(|proof| Conditions::new(system, proof)).collect_vec();
        let mut all = obligations(system, claims.len()).into_iter().map(Job::Obligation).collect_vec();
        all.extend((0..model.theorems.len()).map(Job::Theorem));
        for (proof, conditions) in proofs.iter().enumerate() {
            all.extend((0..conditions.all.len()).map(|condition| Job::Fbii { proof, condition }));
        }
        all.extend((0..model.traces.len()).map(Job::Trace));
        Self {
            model,
            all,
            obligations: Obligations::new(system, claims, claims, memo),
            proofs,
            witnesses: model.traces.iter().map(|_| OnceLock::new()).collect(),
            declarations: memo.map(|memo| Declarations::new(model, memo)),
        }
    }

    fn recall(&self, job: Job, settings: Settings, cancel: &Cancel) -> Option<Status> {
        if let Job::Obligation(it) = job {
            return self.obligations.recall(it, settings, cancel);
        }
        let (status, witness) = self.declarations.as_ref()?.recall(self.question(job)?)?;
        if let (Job::Trace(index), Some(trace)) = (job, witness) {
            self.witnesses[index].get_or_init(|| trace);
        }
        Some(status)
    }

    fn solve(&self, job: Job, asker: &Asker) -> Status {
        let model = self.model;
        let (status, witness) = match job {
            Job::Obligation(it) => return self.obligations.solve(it, asker),
            Job::Theorem(index) => {
                (with_theorem(model, index, |it| asker.prove(it, &model.theorems[index].formula.conjuncts())), None)
            }
            Job::Trace(index) => {
                let (status, witness) = Block::new(&model.system, &model.traces[index]).decide(asker);
                (status, witness.map(|trace| self.witnesses[index].get_or_init(|| trace)))
            }
            Job::Fbii { proof, condition } => (self.proofs[proof].decide(condition, asker), None),
        };
        if let Some((declarations, question)) = self.declarations.as_ref().zip(self.question(job)) {
            declarations.remember(question, &status, witness);
        }
        status
    }

    /// The memo's name for a job that is no obligation.
    fn question(&self, job: Job) -> Option<u128> {
        let declarations = self.declarations.as_ref()?;
        match job {
            Job::Obligation(_) => None,
            Job::Theorem(index) => Some(declarations.theorem(index)),
            Job::Trace(index) => Some(declarations.trace(index)),
            Job::Fbii { proof, condition } => Some(declarations.condition(proof, &self.proofs[proof].all[condition])),
        }
    }

    fn finding(&self, job: Job, status: Status) -> Finding {
        match job {
            Job::Obligation(Obligation { goal: claim, transition }) => Finding::new(
                transition.map_or(Subject::Init { claim }, |transition| Subject::Step { claim, transition }),
                status,
            ),
            Job::Theorem(index) => Finding::new(Subject::Theorem(index), status),
            Job::Trace(index) => {
                Finding { witness: self.witnesses[index].get().cloned(), ..Finding::new(Subject::Trace(index), status) }
            }
            Job::Fbii { proof, condition } => {
                let condition = &self.proofs[proof].all[condition];
                let note = status.fails().then(|| condition.failure.clone());
                Finding { note, ..Finding::new(Subject::Fbii { proof, step: condition.step }, status) }
            }
        }
    }
}

/// If an `fbii` proof is complete, the safety claims are proved, inductive or not, and invariants may rest on them.
fn credit_fbii(model: &Model, report: &mut Report, memo: Option<&Memo>, settings: Settings, cancel: &Cancel) {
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
    report.claims = claims::states(&model.system, &mut decisive, memo, settings, cancel);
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
