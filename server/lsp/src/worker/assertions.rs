//! What rules out the states that an `assert` describes, or how one of them is reached.

use std::cell::Cell;
use std::time::Duration;

use pyv_check::{Bounded, Settings, Subject};
use pyv_ide::{Assertion, Excluder, Knowledge, Route, Trust};
use pyv_logic::{Cancel, Term};
use pyv_model::{ComponentKind, Model, TraceQuery};

use super::explain::{Found, find_state};

const SEARCH_DEPTH: usize = 16;
const SEARCH_TIME: Duration = Duration::from_secs(3);

/// Tries the answers from the surest to the least sure.
pub(super) fn of(
    model: &Model,
    knowledge: &Knowledge,
    block: usize,
    component: usize,
    is_thorough: bool,
    cancel: &Cancel,
) -> Assertion {
    let (system, query) = (&model.system, &model.traces[block]);
    let ComponentKind::Assert(described) = &query.components[component].kind else {
        return Assertion::Open { depth: None };
    };
    let sample = match find_state(system, described, &[], cancel) {
        Found::State(state) => Some(state),
        Found::Excluded(_) => return Assertion::Impossible,
        Found::Unknown => None,
    };
    let blocked = |is_allowed: fn(Trust) -> bool| {
        let excluders: Vec<Excluder> =
            knowledge.excluders().into_iter().filter(|(_, trust)| is_allowed(*trust)).map(|(it, _)| it).collect();
        let terms: Vec<Term> = excluders.iter().map(|it| it.term(system).clone()).collect();
        let Found::Excluded(core) = find_state(system, described, &terms, cancel) else { return None };
        Some(Assertion::Blocked {
            by: core.into_iter().map(|it| excluders[it].clone()).collect(),
            sample: sample.clone(),
        })
    };
    if let Some(answer) = blocked(Trust::is_proved) {
        return answer;
    }

    let settings = Settings { shrink: true, ..Settings::default() };
    let prefix = TraceQuery { expects_sat: true, components: query.components[..=component].to_vec(), ..query.clone() };
    let execution = pyv_check::decide_trace(system, &prefix, Subject::Trace(block), settings, cancel).witness;
    if let Some(trace) = execution.clone().filter(|_| query.starts_initial) {
        return Assertion::Reached { trace, route: Route::Block };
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
    blocked(|_| true).or_else(from_anywhere).unwrap_or(Assertion::Open { depth: depth.get() })
}
