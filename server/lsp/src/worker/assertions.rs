//! What rules out the states that an `assert` describes, or how one of them is reached.

use std::cell::Cell;
use std::time::Duration;

use pyv_check::{Bounded, Mypyvy, Settings, Subject};
use pyv_ide::{Assertion, Excluder, Lemma, Route, Trust, negation};
use pyv_infer::Options;
use pyv_logic::{Cancel, Claim, System, Term, Trace, print};
use pyv_model::{ComponentKind, Model, TraceQuery};

use super::messages::Job;
use super::states::{Found, find_state};

const SEARCH_DEPTH: usize = 16;
const SEARCH_TIME: Duration = Duration::from_secs(2);

/// Tries the answers from the surest to the least sure.
pub(super) fn of(
    job: &Job,
    model: &Model,
    block: usize,
    component: usize,
    is_thorough: bool,
    cancel: &Cancel,
) -> Assertion {
    let (system, query, knowledge) = (&model.system, &model.traces[block], &job.knowledge);
    let ComponentKind::Assert(described) = &query.components[component].kind else {
        return Assertion::Open { depth: None };
    };
    let sample = match find_state(system, described, &[], cancel) {
        Found::State(state) => Some(state),
        Found::Excluded(_) => return Assertion::Impossible,
        Found::Unknown => None,
    };
    let blocked_by = |excluders: Vec<Excluder>| {
        let terms: Vec<Term> = excluders.iter().map(|it| it.term(system).clone()).collect();
        let Found::Excluded(core) = find_state(system, described, &terms, cancel) else { return None };
        Some(Assertion::Blocked {
            by: core.into_iter().map(|it| excluders[it].clone()).collect(),
            sample: sample.clone(),
        })
    };
    let known = |is_allowed: fn(Trust) -> bool| -> Vec<Excluder> {
        knowledge.excluders().into_iter().filter(|(_, trust)| is_allowed(*trust)).map(|(it, _)| it).collect()
    };
    if let Some(answer) = blocked_by(known(Trust::is_proved)) {
        return answer;
    }

    let settings = Settings { shrink: true, ..Settings::default() };
    let prefix = TraceQuery { expects_sat: true, components: query.components[..=component].to_vec(), ..query.clone() };
    let execution = pyv_check::decide_trace(system, &prefix, Subject::Trace(block), settings, cancel).witness;
    // A block may also stutter, or call a definition.
    let takes_transitions = |trace: &Trace| trace.steps.iter().all(|it| it.transition < system.transitions.len());
    if let Some(trace) = execution.clone().filter(|it| query.starts_initial && takes_transitions(it)) {
        return Assertion::Reached { trace, route: Route::Block };
    }
    let inferred = (is_thorough && job.may_infer).then(|| infer_against(job, model, described, cancel)).flatten();
    if let Some(answer) = inferred.and_then(|outcome| match outcome {
        Ok(lemmas) => blocked_by(lemmas),
        Err(trace) => Some(Assertion::Reached { trace, route: Route::Other }),
    }) {
        return answer;
    }
    let depth = Cell::new(None);
    if is_thorough {
        let (avoided, cancel) = (described.clone().negate(), cancel.child(Some(SEARCH_TIME)));
        let on_depth = |steps: usize| depth.set(Some(steps));
        if let Bounded::Violated(trace) =
            pyv_check::bmc(system, &avoided, Some(SEARCH_DEPTH), settings, &cancel, &on_depth)
        {
            return Assertion::Reached { trace, route: Route::Other };
        }
    }
    let from_anywhere = || execution.map(|trace| Assertion::Reached { trace, route: Route::BlockFromAnywhere });
    blocked_by(known(|_| true)).or_else(from_anywhere).unwrap_or(Assertion::Open { depth: depth.get() })
}

/// Runs inference on the model with one claim in place of its own: that no state is as described.
/// Gives the proof with that claim last, or a trace to such a state.
fn infer_against(job: &Job, model: &Model, described: &Term, cancel: &Cancel) -> Option<Result<Vec<Excluder>, Trace>> {
    let system = &model.system;
    let goal = negation(described);
    let claims = vec![Claim { name: None, is_safety: true, formula: goal.clone() }];
    let (posed, front_end) = (System { claims, ..system.clone() }, Mypyvy { source: &job.source, model });

    let known = job.knowledge.excluders().into_iter().filter(|(_, trust)| trust.is_proved());
    let candidates = known.map(|(it, _)| print(&system.signature, it.term(system))).collect();
    let options = Options { threads: 1, candidates, ..Options::default() };
    let mut outcome = pyv_infer::infer(&posed, &front_end, &options, &cancel.child(Some(SEARCH_TIME)), &|_| {});
    if !outcome.verdict.is_safe() {
        return outcome.violations.pop().map(|it| Err(it.trace));
    }
    let lemma =
        |text: String| Some(Excluder::Lemma(Lemma { term: model.parse_formula(&text).ok()?, text, bound: None }));
    Some(Ok(outcome
        .proof
        .lemmas()
        .iter()
        .cloned()
        .chain([print(&system.signature, &goal)])
        .filter_map(lemma)
        .collect()))
}
