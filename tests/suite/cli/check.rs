//! `pyv check`: verdicts, the states of claims, and warnings.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{UNDECIDABLE, checked, codes, list};
use crate::support::{Scratch, example};

const RELAY: &str = "sort s
mutable relation a(s)  mutable relation b(s)  mutable relation c(s)
init !a(X) & !b(X) & !c(X)
transition pass() modifies b, c  (new(b(X)) <-> a(X)) & (new(c(X)) <-> b(X))
safety [last] !c(X)
invariant !b(X)
invariant [first] !a(X)
";

fn statuses(answer: &Value, kind: &str) -> String {
    list(&answer["results"]).iter().filter(|it| it["kind"] == kind).map(|it| it["status"].as_str().unwrap()).join(" ")
}

#[test]
fn each_claim_has_an_init_result_and_one_for_each_transition() {
    let answer = checked(RELAY);
    assert_eq!((&answer["verdict"], codes(&answer)), (&json!("proved"), vec![]));
    let rows = list(&answer["results"])
        .iter()
        .map(|it| json!([it["kind"], it["line"], it["name"], it["transition"], it["status"]]));
    let expected = json!([
        ["init", 5, "last", null, "holds"],
        ["init", 6, null, null, "holds"],
        ["init", 7, "first", null, "holds"],
        ["step", 5, "last", "pass", "holds"],
        ["step", 6, null, "pass", "holds"],
        ["step", 7, "first", "pass", "holds"],
    ]);
    assert_eq!(rows.collect::<Value>(), expected);
    Scratch::with(RELAY).run(&["check", "m.pyv"]).expect(0, &["m.pyv: proved (3 claims)"]);
}

#[test]
fn a_claim_that_rests_on_a_broken_one_is_not_proved() {
    // The last claim could use `first`, but does not need it.
    let model = format!("{RELAY}transition spoil(x: s) modifies a  new(a(X)) <-> X = x\ninvariant !a(X) | a(X)\n");
    assert_eq!(codes(&checked(&model)), [("depends-on-unproved", 5), ("depends-on-unproved", 6), ("not-inductive", 7)]);
    let parts =
        ["`first` is not inductive: it is not preserved by `spoil`", "--> m.pyv:7:1", "failed (1 of 4 claims proved)"];
    Scratch::with(model).run(&["check", "m.pyv"]).expect(1, &parts);
}

#[test]
fn no_counterexample_of_a_small_size_is_no_proof() {
    let vars = (0..9).map(|it| format!("X{it}")).join(", ");
    let model = format!("sort s mutable relation p(s) init p(X)\nsafety p(X0) -> !distinct({vars})");
    let answer = checked(&model);
    assert_eq!(list(&answer["results"][0]["counterexample"]["universe"]["s"]).len(), 9);
}

#[test]
fn theorems_assume_axioms_and_derived_relations_but_no_invariants() {
    let answer = checked(&format!(
        "{RELAY}immutable relation k(s) axiom k(X)  derived relation d(s): d(X) <-> !a(X)
        theorem k(X) & (d(X) | a(X))  theorem !a(X)  twostate theorem new(d(X)) | new(a(X))  twostate theorem a(X) -> new(a(X))"
    ));
    assert_eq!(statuses(&answer, "theorem"), "holds fails holds fails");
    assert_eq!(answer["verdict"], "failed");
}

#[test]
fn traces_start_initially_take_arguments_and_may_stutter() {
    let answer = checked(&format!(
        "{}
        sat trace {{ step_down(founder, *) accept assert !leads(founder) }}
        sat trace {{ step_down(*, founder) }}
        unsat trace {{ accept | time_out }}
        unsat trace {{ assert true accept }}
        sat trace {{ any transition assert leads(founder) }}
        unsat trace {{ any transition any transition assert !safety }}
        unsat trace {{ any transition any transition any transition assert !safety }}",
        example("handover.pyv")
    ));
    assert_eq!(statuses(&answer, "trace"), "holds fails holds fails holds holds fails");
    let last = list(&answer["results"]).last().unwrap();
    assert_eq!(list(&last["counterexample"]["steps"]).len(), 3);
}

#[test]
fn an_fbii_proof_fails_at_the_step_that_is_wrong() {
    let model = |first: &str, second: &str| {
        format!(
            "sort s immutable relation spare(s) mutable relation full(s)
            init full(X) & exists Y. spare(Y)
            transition drain(x: s) modifies full  !spare(x) & (new(full(X)) <-> full(X) & X != x)
            safety exists X. full(X)  invariant (exists Y. spare(Y)) & (spare(X) -> full(X))
            fbii {{ forward prophecy w: s {{ invariant {first} }} backward {{ invariant {second} }} }}"
        )
    };
    // The conclusion comes first, at the line of the proof.
    let chosen = "spare(w) & full(w)";
    assert_eq!(statuses(&checked(&model(chosen, "!full(w)")), "fbii"), "holds holds holds");
    assert_eq!(statuses(&checked(&model("!spare(w) & full(w)", "!full(w)")), "fbii"), "holds fails holds");
    assert_eq!(statuses(&checked(&model("spare(w) | full(w) & !full(w)", "!full(w)")), "fbii"), "holds holds holds");
    assert_eq!(statuses(&checked(&model("spare(w) | full(w) & !full(w)", "full(w)")), "fbii"), "holds holds fails");
    assert_eq!(statuses(&checked(&model("full(w) | !full(w)", "full(w) | !full(w)")), "fbii"), "fails holds holds");
}

#[test]
fn contradictions_are_pointed_out() {
    let with = |more: &str| checked(&format!("{RELAY}{more}"));
    assert_eq!(codes(&with("immutable relation k(s) axiom k(X) & !k(Y)")), [("vacuous", 8)]);
    assert_eq!(codes(&with("init exists X. a(X)")), [("vacuous", 3)]);
    assert_eq!(codes(&with("transition never(x: s) modifies a  b(x) & !b(X) & new(a(X))")), [("dead-transition", 8)]);
}

#[test]
fn a_sort_cycle_is_a_hint_while_the_solver_copes() {
    let answer = checked(&format!(
        "{RELAY}sort t immutable function f(s): t immutable relation k(s, t)\naxiom k(X, f(X))\naxiom forall Y. exists X. k(X, Y)"
    ));
    let hint = &answer["diagnostics"][0];
    assert_eq!(
        (&answer["verdict"], &hint["code"], &hint["severity"]),
        (&json!("proved"), &json!("outside-epr"), &json!("hint"))
    );
    assert!(hint["message"].as_str().unwrap().contains("`s -> t -> s`"), "{hint}");
    assert_eq!(list(&hint["related"]).iter().map(|it| &it["line"]).collect_vec(), [9, 10]);
}

#[test]
fn running_out_of_time_is_unknown_and_names_the_cycle() {
    let ran = Scratch::with(UNDECIDABLE).run(&["check", "m.pyv", "--timeout", "0.5"]);
    ran.expect(3, &["`stuck` could not be checked: out of time", "warning[outside-epr]", "m.pyv: unknown"]);
}

#[test]
fn bad_input_is_placed_and_outranks_other_verdicts() {
    let scratch = Scratch::with(RELAY);
    scratch.write("typo.pyv", "sort s\nmutable relation up(s)\nsafety upp(X)\n");
    scratch
        .run(&["check", "typo.pyv"])
        .expect(2, &["--> typo.pyv:3:8", "3 | safety upp(X)", "^^^", "did you mean `up`?"]);
    scratch.run(&["check", "gone.pyv"]).expect(2, &["cannot read gone.pyv: no such file"]);
    let ran = scratch.run(&["check", "--json", "gone.pyv", "m.pyv", "typo.pyv", "."]);
    let verdicts: Value = ran.expect(2, &[]).objects().iter().map(|it| it["verdict"].clone()).collect();
    assert_eq!(verdicts, json!(["invalid", "proved", "invalid", "invalid"]));
    scratch.run(&["check", "m.pyv", "--timeout", "0"]).expect(2, &["positive number of seconds"]);
}

#[test]
fn syntax_only_solves_nothing() {
    Scratch::with(UNDECIDABLE).run(&["check", "m.pyv", "--syntax-only"]).expect(0, &["no syntax or sort errors"]);
}

#[test]
fn conditions_nested_in_conditions_do_not_blow_up() {
    let nested = (0..50).fold("a(x)".to_owned(), |inner, _| format!("(if {inner} then b(x) else c(x))"));
    let scratch = Scratch::with(format!("{RELAY}transition deep(x: s) modifies c  new(c(x)) & !{nested}"));
    scratch
        .run_capped("ulimit -v 4000000", &["check", "m.pyv", "--threads", "2"])
        .expect(1, &["not preserved by `deep`"]);
}
