//! Contradictions that make proofs worthless: in the axioms, the initial conditions or a transition.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use itertools::Itertools;
use pyv_finite::{Space, Unrolling};
use pyv_logic::{Cancel, System, Term};
use pyv_model::Model;

use crate::ask::{Asker, Implication};
use crate::schedule::{STACK_BYTES, run_all};
use crate::{Settings, Status, Warning};

/// A contradiction is nearly always shallow, while a model may be infinite and never be found.
const PATIENCE: Duration = Duration::from_millis(500);
/// Nearly every formula that has a model has one with this many elements of each sort, and it is found at once.
const TINY_BOUNDS: [usize; 2] = [2, 3];
/// A larger grounding takes longer than asking the solver.
const MOST_GATES: f64 = 1e5;

/// Does `work`, and gives a warning too if the system has no initial state.
///
/// The check runs beside the work, so that neither takes from the other's time limit.
pub fn beside_vacuity_check<T>(system: &System, cancel: &Cancel, work: impl FnOnce() -> T) -> (T, Option<Warning>) {
    let check = || vacuity(system, cancel);
    thread::scope(|scope| {
        let checking = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, check);
        let result = work();
        let warning = match checking {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => check(),
        };
        (result, warning)
    })
}

fn vacuity(system: &System, cancel: &Cancel) -> Option<Warning> {
    let (space, brief) = (Space::new(system, cancel), cancel.child(Some(PATIENCE)));
    let has_tiny_model = space.iter().any(|space| {
        tiny_unrollings(system, space).any(|mut unrolling| {
            let initial = unrolling.assume(&space.init, 0);
            unrolling.solve(&[initial], &brief) == Some(true)
        })
    });
    let is_contradictory = |given| refute(&Asker::new(Settings::default(), cancel), system, given, None).holds();
    if has_tiny_model || !is_contradictory(&system.inits) {
        return None;
    }
    let blames_axioms = system.inits.is_empty() || is_contradictory(&[]);
    Some(if blames_axioms { Warning::VacuousAxioms } else { Warning::VacuousInit })
}

pub(crate) fn dead_transitions(model: &Model, settings: Settings, cancel: &Cancel) -> Vec<Warning> {
    let system = &model.system;
    let (space, brief) = (Space::new(system, cancel), cancel.child(Some(PATIENCE)));
    let steps = (0..system.transitions.len()).filter(|it| !model.roles.failing_transitions.contains(it)).collect_vec();
    let mut suspects = steps.clone();
    let mut unrollings = space.iter().flat_map(|space| tiny_unrollings(system, space));
    while !suspects.is_empty()
        && !brief.is_stopped()
        && let Some(mut unrolling) = unrollings.next()
    {
        unrolling.add_step();
        suspects.retain(|&it| unrolling.solve(&[unrolling.takes(0, it)], &brief) != Some(true));
    }
    let decide = |job: usize, asker: &Asker| refute(asker, system, &[], Some(suspects[job]));
    let statuses = run_all(suspects.len(), settings, cancel, &decide, &|_, _| {});
    let dead = suspects.iter().zip(statuses).filter(|(_, status)| status.holds()).map(|it| *it.0).collect_vec();
    // A front end may make several transitions of one action, which is dead only if they all are.
    let name = |transition: usize| &system.transitions[transition].name;
    let is_all_dead = |&it: &usize| steps.iter().all(|other| name(*other) != name(it) || dead.contains(other));
    dead.iter().copied().filter(is_all_dead).unique_by(|&it| name(it)).map(Warning::DeadTransition).collect()
}

/// Holds if `given` and a step of `transition` are contradictory.
fn refute(asker: &Asker, system: &System, given: &[Term], transition: Option<usize>) -> Status {
    let asker = Asker { slice: asker.cancel.child(Some(PATIENCE)), ..*asker };
    let states = 1 + usize::from(transition.is_some());
    asker.prove(&Implication { system, states, transition, given, hypotheses: &[] }, &[Term::Bool(false)])
}

/// With no steps yet, the smallest first.
fn tiny_unrollings<'a>(system: &'a System, space: &'a Arc<Space>) -> impl Iterator<Item = Unrolling> + 'a {
    let bounds = TINY_BOUNDS.into_iter().map(|bound| vec![bound; system.signature.sorts.len()]);
    bounds.take_while(|bounds| space.ground_size(bounds) <= MOST_GATES).map(|bounds| Unrolling::new(space, bounds, 0))
}
