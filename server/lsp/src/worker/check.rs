//! Checks a new meaning of a file, and keeps of the earlier ones whatever still holds.

use std::time::Duration;

use itertools::Itertools;
use pyv_check::{Settings, check_again, replay_violation};
use pyv_coverage::{Reach, Target};
use pyv_ide::{Update, count};
use pyv_logic::{Cancel, Term, Trace};
use pyv_model::digest::ByName;

use super::messages::News;
use super::output::send;
use super::work::{Work, share};
use crate::threads;

/// The check ends no sooner than this does. Lemmas that take longer are left for inference to prove again.
const RESTORING_TIME: Duration = Duration::from_secs(2);

pub(super) fn run(work: &Work, threads: usize, cancel: &Cancel) {
    replay_traces(work, cancel);
    let settings = Settings { threads, shrink: true, ..Settings::default() };
    let report = std::thread::scope(|scope| {
        if !work.job.warm.proved.lemmas.is_empty() {
            threads::with_deep_stack().spawn_scoped(scope, || restore_lemmas(work, cancel)).ok();
        }
        check_again(work.model, &work.memo, settings, cancel, &|it| work.tell(Update::Findings(it.to_vec())))
    });
    send(&News::Log(format!("checked with {}", count(work.memo.solver_calls(), "solver call"))));
    work.tell(Update::Checked(report));
}

/// A bug that the edit did not fix stays on show without a gap, and so does a run that fires a transition.
fn replay_traces(work: &Work, cancel: &Cancel) {
    let (system, warm) = (&work.model.system, &work.job.warm);
    let ends_outside = |trace: &Trace, formula: &Term| replay_violation(system, trace, formula, cancel).is_ok();
    for (claim, declaration) in system.claims.iter().enumerate() {
        let still_breaking = warm.traces.iter().filter(|it| ends_outside(it, &declaration.formula));
        if let Some(trace) = still_breaking.min_by_key(|it| it.steps.len()) {
            work.tell(Update::Violated { claim, trace: trace.clone() });
        }
    }
    for run in warm.runs.iter().filter(|it| ends_outside(it, &Term::Bool(false))) {
        let Some(last) = run.steps.last().map(|it| &system.transitions[it.transition]) else { continue };
        for transition in system.transitions.iter().positions(|it| it.name == last.name) {
            let (target, reach) = (Target::Transition(transition), Reach::Reached(run.clone()));
            work.tell(Update::Coverage(pyv_coverage::Finding { target, reach }));
        }
    }
}

fn restore_lemmas(work: &Work, cancel: &Cancel) {
    let (system, warm, cancel) = (&work.model.system, &work.job.warm, cancel.child(Some(RESTORING_TIME)));
    let was_proved = |formula: &Term| warm.proved.claims.contains(&ByName(&system.signature).formula(formula));
    let (claims, memo) = (system.claims.iter().positions(|it| was_proved(&it.formula)).collect_vec(), warm.memo());
    let proof = pyv_partner::restore(system, work.front_end, &claims, &warm.proved.lemmas, &memo, &cancel);
    share(&memo);
    let (kept, calls) = (count(proof.lemmas().count(), "lemma"), count(memo.solver_calls(), "solver call"));
    send(&News::Log(format!("kept {kept} with {calls}")));
    work.tell_restored(proof);
}
