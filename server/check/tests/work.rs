//! Checks are steered and bounded by work, so they repeat on any load.

use pyv_check::{Settings, Status, decide_all, obligations, start_afresh};
use pyv_logic::{Cancel, Term, Ticks};

/// Every counterexample to its claims is infinite, so only a budget ends the search for one.
const ENDLESS: &str = "sort s immutable relation lt(s, s) mutable relation p(s) mutable relation q(s)
    axiom !lt(X, X) & (lt(X, Y) & lt(Y, Z) -> lt(X, Z)) & exists Y. lt(X, Y)
    safety p(X)  safety q(X)";

/// The status of each obligation, and the work that this thread spent on them.
fn checked(text: &str, threads: usize, cancel: &Cancel) -> (Vec<Status>, Ticks) {
    let system = &pyv_model::analyze(text).model.unwrap().system;
    let claims: Vec<Term> = system.claims.iter().map(|claim| claim.formula.clone()).collect();
    let (all, settings) =
        (obligations(system, claims.len()), Settings { threads, shrink: true, ..Settings::default() });
    start_afresh();
    let began = Ticks::now();
    (decide_all(system, &claims, &claims, &all, settings, cancel, &|_, _| {}), began.elapsed())
}

#[test]
fn two_runs_in_one_process_give_the_same_cores_traces_and_work() {
    let models = [
        include_str!("../../../examples/benchmark/proofs/raft-election.pyv"),
        include_str!("../../../examples/handover.pyv"),
    ];
    let run = || models.map(|text| checked(text, 1, &Cancel::default()));
    let first = run();
    assert!(first[0].0.iter().all(Status::holds) && first[1].0.iter().any(Status::fails));
    assert_eq!(run(), first);
}

#[test]
fn a_budget_bounds_every_thread_and_gives_unknown() {
    let budget = Ticks::millions(100);
    for threads in [1, 2] {
        let (statuses, work) = checked(ENDLESS, threads, &Cancel::default().within(budget));
        assert!(matches!(&statuses[..], [Status::Unknown(_), Status::Unknown(_)]), "{statuses:?}");
        assert!(budget <= work && work < budget * 2 * threads, "{work:?}");
    }
}
