use pyv_infer::{Options, Verdict};
use pyv_logic::Cancel;

use crate::{COURIER, run, run_within};

const COUNTED: &str = "
mutable constant trips: int
init trips = 0
transition log(miles: int) modifies trips
  miles > 0 & new(trips) = trips + 2
";

#[test]
fn a_model_with_int_is_proved_where_lemmas_need_no_arithmetic() {
    let outcome = run(&format!("{COURIER}{COUNTED} safety trips >= 0"));
    assert_eq!((outcome.verdict.is_safe(), outcome.proof.claims().len()), (true, 2));
}

#[test]
fn a_lemma_can_use_a_comparison_of_the_model() {
    let source = "
        immutable constant limit: int
        mutable relation armed
        mutable relation fired
        init !armed & !fired
        transition arm() modifies armed
          limit > 3 & new(armed)
        transition fire() modifies fired
          armed & new(fired)
        safety fired -> limit > 3";
    assert_eq!(run(source).proof.lemmas(), ["armed -> limit > 3"]);
}

#[test]
fn a_bug_in_arithmetic_gets_its_trace() {
    let outcome = run(&format!("{COUNTED} safety trips != 6"));
    assert_eq!(outcome.violations[0].trace.steps.len(), 3);
}

#[test]
fn a_claim_that_needs_arithmetic_is_unknown_and_the_rest_is_proved() {
    let outcome = run(&format!("{COURIER}{COUNTED} safety [even] trips != 0 - 1"));
    let Verdict::Unknown(reason) = outcome.verdict else { panic!("{outcome:?}") };
    assert!(reason.contains("`even`") && reason.contains("arithmetic"), "{reason}");
    assert_eq!(outcome.proof.claims(), [0]);
}

#[test]
fn cancelling_and_running_out_of_time_are_told_apart() {
    let verdict = |cancel: &Cancel| run_within(COURIER, Options::default(), cancel).0.verdict;
    let cancel = Cancel::default();
    assert_eq!(verdict(&cancel.child(Some(std::time::Duration::ZERO))), Verdict::Unknown("out of time".into()));
    cancel.cancel();
    assert_eq!(verdict(&cancel), Verdict::Cancelled);
}

#[test]
fn a_model_with_no_sort_transition_or_claim_is_no_trouble() {
    for source in
        ["", "mutable relation p init p safety p", "sort s mutable relation p(s) init false & p(X) safety !p(X)"]
    {
        assert!(run(source).verdict.is_safe(), "{source}");
    }
}

#[test]
fn a_model_too_large_to_search_is_still_safe_if_its_claims_are_inductive() {
    let (sorts, arguments) = (["s"; 24].join(", "), ["x"; 24].join(", "));
    let wide = format!(
        "sort s immutable relation r({sorts}) mutable relation p transition go(x: s) modifies p r({arguments}) & new(p)"
    );
    assert!(run(&format!("{wide} init p safety p")).verdict.is_safe());
    let Verdict::Unknown(reason) = run(&format!("{wide} safety p")).verdict else { panic!() };
    assert!(reason.contains("too large"), "{reason}");
}
