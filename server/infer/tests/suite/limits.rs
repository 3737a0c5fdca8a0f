use pyv_infer::{Options, Verdict};
use pyv_logic::Cancel;

use crate::{COURIER, run, run_within};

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
