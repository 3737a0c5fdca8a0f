//! Contradictions that make proofs worthless: in the axioms, the initial conditions or a transition.

use std::time::Duration;

use itertools::Itertools;
use pyv_finite::{Space, Unrolling};
use pyv_logic::{Cancel, System, Term};

use crate::ask::{Asker, Implication};
use crate::schedule::run_all;
use crate::{Settings, Status, Warning};

/// A contradiction is nearly always shallow, while a model may be infinite and never be found.
const PATIENCE: Duration = Duration::from_millis(500);
const MOST_GATES: f64 = 1e5;

pub(crate) fn warnings(system: &System, settings: Settings, cancel: &Cancel) -> Vec<Warning> {
    let refute = |asker: &Asker, given: &[Term], transition: Option<usize>| {
        let asker = Asker { slice: cancel.child(Some(PATIENCE)), ..*asker };
        let states = 1 + usize::from(transition.is_some());
        asker.prove(&Implication { system, states, transition, given, hypotheses: &[] }, &[Term::Bool(false)])
    };
    let mut jobs = std::iter::once(None).chain((0..system.transitions.len()).map(Some)).collect_vec();
    drop_satisfiable(system, &mut jobs, &cancel.child(Some(PATIENCE)));
    let decide = |job: usize, asker: &Asker| match jobs[job] {
        None => refute(asker, &system.inits, None),
        transition => refute(asker, &[], transition),
    };
    let statuses = run_all(jobs.len(), settings, cancel, &decide, &|_, _| {});
    if jobs.first() == Some(&None)
        && statuses.first().is_some_and(Status::holds)
        && refute(&Asker::new(settings, cancel), &[], None).holds()
    {
        return vec![Warning::VacuousAxioms];
    }
    let contradictory = jobs.into_iter().zip(statuses).filter(|(_, status)| status.holds());
    contradictory.map(|(job, _)| job.map_or(Warning::VacuousInit, Warning::DeadTransition)).collect()
}

/// Drops the jobs that have a tiny model, which is nearly all of them and costs next to nothing.
fn drop_satisfiable(system: &System, jobs: &mut Vec<Option<usize>>, cancel: &Cancel) {
    let Some(space) = Space::new(system) else {
        return;
    };
    for bounds in [2, 3].map(|bound| vec![bound; system.signature.sorts.len()]) {
        if jobs.is_empty() || space.ground_size(&bounds) > MOST_GATES {
            return;
        }
        let mut unrolling = Unrolling::new(&space, bounds, 0);
        let initial = unrolling.assume(&space.init, 0);
        jobs.retain(|job| job.is_some() || unrolling.solve(&[initial], cancel) != Some(true));
        unrolling.add_step();
        jobs.retain(|job| job.is_none_or(|it| unrolling.solve(&[unrolling.takes(0, it)], cancel) != Some(true)));
    }
}
