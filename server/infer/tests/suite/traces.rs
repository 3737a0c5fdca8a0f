use pyv_infer::{Event, Options, Verdict};

use crate::{COURIER, run, run_with};

#[test]
fn a_bug_gets_a_shortest_trace_in_a_smallest_universe() {
    let outcome = run(&COURIER.replace("signed(D) & D != d", "signed(D)"));
    assert_eq!(outcome.verdict, Verdict::Unsafe);
    // Ship, sign and shelve twice, and shelve again where the signature stayed.
    let trace = &outcome.violations[0].trace;
    assert_eq!((trace.steps.len(), &trace.states[0].sizes[..]), (7, &[2][..]));
}

#[test]
fn a_false_invariant_gets_its_trace_and_the_rest_is_proved() {
    let (outcome, events) = run_with(&format!("{COURIER} invariant signed(D) -> D = home"), Options::default());
    assert_eq!((outcome.verdict, outcome.proof.claims()), (Verdict::Unsafe, &[0][..]));
    let found: Vec<_> = outcome.violations.iter().map(|it| (it.claim, it.trace.steps.len())).collect();
    assert_eq!(found, [(1, 2)]);
    assert!(events.iter().any(|it| matches!(it, Event::Violated(it) if it.claim == 1)));
}

#[test]
fn a_claim_can_be_false_from_the_start_in_a_large_universe_only() {
    let source = "sort s mutable relation p(s) init p(X) safety !(p(A) & distinct(A, B, C, D, E))";
    let outcome = run(source);
    let trace = &outcome.violations[0].trace;
    assert_eq!((trace.steps.len(), &trace.states[0].sizes[..]), (0, &[5][..]));
}
