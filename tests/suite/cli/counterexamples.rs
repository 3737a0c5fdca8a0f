//! Counterexamples, as text and as JSON.

use serde_json::{Value, json};

use super::{checked, list};
use crate::support::Scratch;

const TICKETS: &str = "sort t
immutable relation le(t, t) @no_print
axiom le(X, X) & (le(X, Y) | le(Y, X)) & (le(X, Y) & le(Y, X) -> X = Y) & (le(X, Y) & le(Y, Z) -> le(X, Z))
mutable constant now: t  mutable relation used(t)  mutable relation busy  mutable constant count: int
init !used(X)
transition back(to: t) modifies now, used, busy, count
  !le(now, to) & new(now) = to & (new(used(X)) <-> used(X) | X = now) & busy & !new(busy) & count = 4 & new(count) = 0 - 1
safety used(X) -> le(X, now)
";

fn counterexample(model: &str) -> Value {
    list(&checked(model)["results"]).iter().find(|it| it["status"] == "fails").unwrap()["counterexample"].clone()
}

#[test]
fn text_shows_the_step_and_only_what_changed() {
    let trace = "  sort t: t0, t1\n  state 0:\n    now = t1\n    busy\n    count = 4\n  step 1: back(to = t0)\n    \
                 ~ now = t0 (was t1)\n    + used(t1)\n    - busy\n    ~ count = -1 (was 4)\n  Here ";
    Scratch::with(TICKETS).run(&["check", "m.pyv"]).expect(1, &[trace]);
}

#[test]
fn json_has_every_state_in_full() {
    let expected = json!({
        "universe": {"t": ["t0", "t1"]},
        "immutable": {},
        "states": [{"now": "t1", "used": [], "busy": true, "count": 4}, {"now": "t0", "used": [["t1"]], "busy": false, "count": -1}],
        "steps": [{"transition": "back", "arguments": {"to": "t0"}}],
    });
    assert_eq!(counterexample(TICKETS), expected);
}

#[test]
fn printers_name_elements() {
    let trace = counterexample(
        "sort colour @printed_by(const_printer)  sort set @printed_by(set_printer, in_set)
        sort maybe @printed_by(option_printer, is_none, value)  sort odd @printed_by(set_printer, missing)
        sort index @printed_by(ordered_by_printer, le)  sort log @printed_by(log_printer, le, has, at)
        immutable constant red: colour  immutable relation in_set(colour, set)
        immutable relation is_none(maybe)  immutable function value(maybe): colour
        immutable relation le(index, index)  immutable relation has(log, index)  immutable function at(log, index): colour
        axiom in_set(red, S) & (exists A, B. is_none(A) & !is_none(B)) & le(I, I) & has(L, I)
        mutable relation p  safety p",
    );
    let names = |sort: &str| list(&trace["universe"][sort]).to_vec();
    assert_eq!(
        [names("colour"), names("set"), names("odd"), names("log")].concat(),
        ["red", "{red}", "odd0", "[index0: red]"]
    );
    assert!(names("maybe").contains(&json!("None")) && names("maybe").contains(&json!("Some(red)")), "{trace}");
}
