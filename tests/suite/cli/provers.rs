//! Queries that have stalled the provers or blown them up, with no cvc5 to help.
#![cfg(unix)]

use super::UNDECIDABLE;
use crate::support::{Ran, Scratch};

/// Any blow-up passes the cap on processor time by far.
fn check(model: &str, options: &str) -> Ran {
    Scratch::with(model).shell(&format!(r#"ulimit -t 60 && PATH=/nowhere exec "$PYV" check m.pyv {options}"#))
}

#[test]
fn an_existential_that_every_finite_model_satisfies_still_gets_its_witness() {
    check(include_str!("../../fixtures/top_exists.pyv"), "").expect(0, &["proved (1 theorem)"]);
}

#[test]
fn an_updated_relation_nested_in_its_own_arguments_gets_a_verdict() {
    let nested = (0..14).fold("c".to_owned(), |inner, _| format!("(if r({inner}) then c else d)"));
    let model = format!(
        "sort a immutable constant c: a immutable constant d: a mutable relation r(a)
         transition t(n: a) modifies r  new(r(X)) <-> r(X) & X != c | X = n & X != d
         invariant r({nested})"
    );
    let answer = check(&model, "--json").json();
    assert_eq!(answer["verdict"], "failed");
    assert!(answer["peak_mib"].as_u64().unwrap() < 500, "{}", answer["peak_mib"]);
}

#[test]
fn a_counterexample_with_a_quantifier_over_int_is_judged() {
    let model = "mutable constant n: int init n = 0
        transition add() modifies n  new(n) = n + 3
        safety exists K:int. n = K + K";
    check(model, "").expect(1, &["not preserved by `add`"]);
    Scratch::with(model).run(&["bmc", "m.pyv"]).expect(1, &["is false after 1 step"]);
}

#[test]
fn giving_up_suggests_cvc5_only_where_it_is_missing() {
    const HINT: &str = "out of time; installing cvc5 may help";
    check(UNDECIDABLE, "--timeout 0.2").expect(3, &[HINT]);
    let scratch = Scratch::with(UNDECIDABLE);
    scratch.write("cvc5", "");
    let ran = scratch.shell(r#"PATH=$PWD exec "$PYV" check m.pyv --timeout 0.2"#);
    assert!(!ran.expect(3, &["out of time"]).stdout.contains(HINT));
}
