//! What makes a trace readable: names, the conjunct that fails, hidden symbols, and where a `sat trace` gets stuck.

use serde_json::json;

use super::{checked, list};
use crate::support::Scratch;

const HOUSE: &str = "sort door
mutable relation locked(door)
mutable relation ajar(door)
init locked(D) & !ajar(D)
transition unlock(d: door) modifies locked
  new(locked(D)) <-> locked(D) & D != d
transition push(d: door) modifies ajar
  !locked(d) & !ajar(d) & (new(ajar(D)) <-> ajar(D) | D = d)
safety [house] (ajar(D) -> !locked(D)) & (ajar(D) & ajar(E) -> D = E)
";

#[test]
fn the_values_of_an_enumeration_go_by_their_names() {
    let scratch = Scratch::with(
        "sort phase immutable constant idle: phase immutable constant busy: phase immutable constant done: phase
        axiom distinct(idle, busy, done) mutable constant at: phase init at = idle
        transition go(to: phase) modifies at (at = idle & to = busy | at = busy & to = done) & new(at) = to
        safety at != done",
    );
    let trace = "  sort phase: idle, busy, done\n  state 0:\n    at = idle\n  step 1: go(to = busy)\n    ~ at = busy (was idle)";
    for command in ["infer", "bmc"] {
        scratch.run(&[command, "m.pyv"]).expect(1, &[trace]);
        assert_eq!(scratch.run(&[command, "m.pyv", "--json"]).json()["trace"]["states"][2], json!({"at": "done"}));
    }
}

#[test]
fn a_violation_names_its_conjunct_and_elements() {
    let (scratch, conjunct) = (Scratch::with(HOUSE), "`ajar(D) & ajar(E) -> D = E`");
    let message = format!("`house` is false after 4 steps: {conjunct} fails for `D = door0, E = door1`");
    let why = format!("{conjunct} is false for `D = door0, E = door1`, since `ajar(door0)` and `ajar(door1)`");
    scratch.run(&["infer", "m.pyv"]).expect(1, &[&message, &why]);
    scratch.run(&["bmc", "m.pyv"]).expect(1, &[&message, &why]);
    scratch.run(&["check", "m.pyv"]).expect(1, &[&why]);
    assert!(list(&checked(HOUSE)["results"]).iter().any(|it| it["explanation"] == why));
}

#[test]
fn symbols_can_be_hidden() {
    let scratch = Scratch::with(HOUSE);
    for command in ["check", "infer", "bmc"] {
        let ran = scratch.run(&[command, "m.pyv", "--hide", "locked,door"]);
        ran.expect(1, &["+ ajar(door"]);
        assert!(!ran.stdout.contains("locked(door") && !ran.stdout.contains("sort door:"), "{}", ran.stdout);
        scratch.run(&[command, "m.pyv", "--hide", "lokced"]).expect(2, &["`lokced`, which is no symbol or sort"]);
    }
    let answer = scratch.run(&["bmc", "m.pyv", "--json", "--hide", "locked"]).json();
    assert_eq!(answer["trace"]["states"][0], json!({"ajar": []}));
}

#[test]
fn a_sat_trace_that_fails_says_where_and_why() {
    let why = |block: &str| {
        let answer = checked(&format!(
            "{HOUSE}immutable constant front: door
            transition jam() modifies ajar new(ajar(D)) <-> !new(ajar(D))
            transition both(d: door) = locked(d) & d = front
            sat trace {{ {block} }}"
        ));
        let trace = list(&answer["results"]).iter().find(|it| it["kind"] == "trace").unwrap();
        let error = list(&answer["diagnostics"]).iter().find(|it| it["code"] == "trace-fails").unwrap();
        let why = trace["explanation"].as_str().unwrap().to_owned();
        assert!(error["message"].as_str().unwrap().ends_with(&why) && error["related"][0]["line"] == 13, "{error}");
        why
    };
    assert_eq!(why("push unlock"), "step 1, `push`, cannot be taken, since its guard `!locked(d)` is false there");
    assert_eq!(
        why("unlock assert true push(front) push(front) push"),
        "step 3, `push`, cannot be taken, since its guard `!ajar(d)` is false there"
    );
    assert_eq!(
        why("unlock(front) both"),
        "step 2, `both`, cannot be taken, since its guards `locked(d)` and `d = front` cannot hold together there"
    );
    assert_eq!(
        why("push | jam"),
        "step 1, `push | jam`, cannot be taken, since the guard `!locked(d)` of `push` is false there, and no next state satisfies `jam`"
    );
    assert_eq!(
        why("unlock assert !locked(front) & ajar(front)"),
        "the assertion after step 1 cannot hold, since `ajar(front)` is false there"
    );
}
