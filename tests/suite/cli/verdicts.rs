//! Corners of the language in which a verdict could mislead, and `--deny-warnings`.

use itertools::Itertools;
use serde_json::{Value, json};

use super::{UNDECIDABLE, checked, codes, list};
use crate::support::Scratch;

const SOLVING_COMMANDS: [&str; 3] = ["check", "infer", "bmc"];

/// Safe, but its claim is not inductive.
const FOLLOWER: &str = "mutable relation p
mutable relation q
init !p & !q
transition t() modifies q  new(q) <-> p
safety !q
";
const COMPLETE_PROOF: &str = "fbii { forward { invariant !p  invariant !q } }\n";

const LAMP: &str = "sort n
mutable relation on(n)
init !on(N)
transition dim(x: n) modifies on  new(on(N)) <-> on(N) & N != x
safety !on(N)
";

/// The exit status of `check`, `infer` and `bmc`.
fn exits(scratch: &Scratch, options: &[&str]) -> [i32; 3] {
    SOLVING_COMMANDS.map(|command| scratch.run(&[&[command, "m.pyv"], options].concat()).code)
}

/// As [`codes`], for a model that is too small to bother with frame conditions.
fn warnings(answer: &Value) -> Vec<(&str, u64)> {
    codes(answer).into_iter().filter(|it| it.0 != "unconstrained").collect()
}

#[track_caller]
fn assert_exits_before_and_after_migration(model: &str, expected: i32) {
    let scratch = Scratch::with(model);
    assert_eq!(exits(&scratch, &[]), [expected; 3]);
    scratch.run(&["migrate", "m.pyv", "--write"]).expect(0, &[]);
    let migrated = scratch.read("m.pyv");
    assert_eq!(exits(&scratch, &[]), [expected; 3], "{migrated}");
    assert!(warnings(&checked(&migrated)).iter().all(|it| it.0 == "not-inductive"), "{migrated}");
}

#[test]
fn a_legacy_body_that_leaves_old_to_a_definition_is_read_the_old_way() {
    let head = "mutable relation bad  init !bad  safety !bad\ntwostate definition sticky() = old(bad) -> bad\n";
    assert_exits_before_and_after_migration(&format!("{head}transition go() modifies bad  sticky & bad"), 1);
    let nested = "twostate definition spoil() = sticky & bad\ntransition go() modifies bad  spoil";
    assert_exits_before_and_after_migration(&format!("{head}{nested}"), 1);
    assert_eq!(checked(&format!("{head}twostate theorem sticky & !bad -> !old(bad)"))["verdict"], "proved");
    let theorem = "twostate definition was() = old(bad)\ntwostate theorem sticky & was -> bad";
    assert_eq!(checked(&format!("{head}{theorem}"))["verdict"], "proved");
}

#[test]
fn a_legacy_definition_takes_its_arguments_by_value() {
    let model = |body: &str| {
        format!(
            "sort a  mutable constant c: a  mutable relation r(a)  init r(c)  safety r(c)
            twostate definition mark(x: a) = r(x) & c != old(c)
            transition t() modifies r, c  {body}"
        )
    };
    assert_exits_before_and_after_migration(&model("mark(c)"), 0);
    assert_exits_before_and_after_migration(&model("mark(old(c))"), 1);
    assert_exits_before_and_after_migration(&model("mark(c) & new(c) != c"), 1);
}

#[test]
fn a_model_with_no_initial_state_is_called_vacuous_by_every_command() {
    let contradictions = [
        ("init exists N. on(N)", 3),
        ("immutable relation k(n)  axiom k(X) & !k(Y)", 6),
        ("derived relation d: d & !d", 6),
        ("derived relation d: d & exists N. on(N)", 3),
        ("mutable constant i: int  init i > 0 & i < 1", 3),
    ];
    for ((more, line), command) in contradictions.into_iter().cartesian_product(SOLVING_COMMANDS) {
        let scratch = Scratch::with(format!("{LAMP}{more}"));
        let closing = ", but only vacuously: the model has no initial state";
        scratch.run(&[command, "m.pyv"]).expect(0, &["warning[vacuous]", closing]);
        assert_eq!(codes(&scratch.run(&[command, "m.pyv", "--json"]).json()), [("vacuous", line)], "{command} {more}");
    }
}

#[test]
fn a_model_whose_initial_states_are_all_large_is_not_vacuous() {
    let scratch = Scratch::with(format!("{LAMP}axiom exists A:n, B, C, D, E. distinct(A, B, C, D, E)"));
    assert_eq!(exits(&scratch, &["--deny-warnings"]), [0; 3]);
}

#[test]
fn a_complete_fbii_proof_proves_the_safety_claims() {
    let scratch = Scratch::with(format!("{FOLLOWER}{COMPLETE_PROOF}"));
    let ran = scratch.run(&["check", "m.pyv", "--deny-warnings"]);
    assert_eq!((ran.code, ran.stdout.as_str()), (0, "m.pyv: proved (1 claim, 2 fbii steps)\n"));
    let answer = scratch.run(&["check", "m.pyv", "--json"]).json();
    let step = list(&answer["results"]).iter().find(|it| it["kind"] == "step").unwrap();
    assert_eq!(json!([answer["verdict"], step["status"], step["proved_by_fbii"]]), json!(["proved", "fails", true]));
    scratch.run(&["infer", "m.pyv"]).expect(0, &["leaves `fbii` proofs to `pyv check`", "safe, with 1 lemma"]);
}

#[test]
fn an_fbii_proof_that_is_incomplete_or_wrong_proves_nothing() {
    for proof in ["fbii { forward { invariant !p } }\n", "fbii { forward { invariant !q } }\n"] {
        assert_eq!(codes(&checked(&format!("{FOLLOWER}{proof}"))), [("not-inductive", 5), ("fbii-fails", 6)]);
        let both = checked(&format!("{FOLLOWER}{proof}{COMPLETE_PROOF}"));
        assert_eq!((codes(&both), &both["verdict"]), (vec![("fbii-fails", 6)], &json!("failed")));
    }
}

#[test]
fn invariants_may_rest_on_what_fbii_proves_but_are_not_proved_by_it() {
    let with = |more: &str| checked(&format!("{FOLLOWER}{COMPLETE_PROOF}mutable relation r  init !r\n{more}"));
    let resting = with("invariant !r  transition u() modifies r  new(r) <-> q");
    assert_eq!((codes(&resting), &resting["verdict"]), (vec![], &json!("proved")));
    let broken = with("invariant !r  transition u() modifies r  new(r)");
    assert_eq!((codes(&broken), &broken["verdict"]), (vec![("not-inductive", 8)], &json!("failed")));
}

#[test]
fn a_zerostate_theorem_may_not_assume_derived_relations() {
    let head = "immutable relation k  derived relation d: d & k\n";
    assert_eq!(checked(&format!("{head}theorem k"))["verdict"], "proved");
    assert_eq!(checked(&format!("{head}axiom k  zerostate theorem k"))["verdict"], "proved");
    let answer = checked(&format!("{head}zerostate theorem k"));
    assert_eq!(codes(&answer), [("theorem-fails", 2)]);
    let counterexample = &answer["results"][0]["counterexample"];
    assert_eq!(json!([counterexample["immutable"], counterexample["states"]]), json!([{"k": false}, [{}]]));
}

/// The steps and states of the last result's `field`.
fn execution(model: &str, field: &str) -> Value {
    let answer = checked(model);
    let trace = &list(&answer["results"]).last().unwrap()[field];
    json!([list(&trace["steps"]).iter().map(|it| &it["transition"]).collect_vec(), trace["states"]])
}

#[test]
fn a_stutter_is_shown_if_it_changes_a_derived_relation() {
    let head = "mutable relation p  derived relation d: d -> p  init p & !d
        transition t() modifies p  new(p) & !new(d)  safety !d\n";
    let block = format!("{head}unsat trace {{ any transition  assert d }}");
    let stutter = json!([["(stutter)"], [{"p": true, "d": false}, {"p": true, "d": true}]]);
    assert_eq!(execution(&block, "counterexample"), stutter);
    assert_eq!(execution(&block.replace("unsat", "sat"), "witness"), stutter);
    Scratch::with(block).run(&["check", "m.pyv"]).expect(1, &["step 1: (stutter)\n    + d\n"]);
    let idle = "mutable relation p  init p  sat trace { any transition }";
    assert_eq!(execution(idle, "witness"), json!([[], [{"p": true}]]));
}

#[test]
fn a_block_that_calls_a_definition_shows_its_execution() {
    let block = format!("{FOLLOWER}twostate definition jump() modifies p  new(p)\nunsat trace {{ jump  t  assert q }}");
    let states = json!([{"p": false, "q": false}, {"p": true, "q": false}, {"p": true, "q": true}]);
    assert_eq!(execution(&block, "counterexample"), json!([["jump", "t"], states]));
}

#[test]
fn a_prime_that_mypyvy_drops_is_kept_with_a_warning() {
    let with = |more: &str| checked(&format!("sort a  mutable relation r(a)  mutable relation p\n{more}"));
    for callee in ["twostate definition d(x: a) = r'(x)", "transition d(x: a) modifies r  r'(x)"] {
        let answer = with(&format!("{callee}\ntwostate theorem d(X) -> new(r(X))"));
        assert_eq!((warnings(&answer), &answer["verdict"]), (vec![("primed-definition", 2)], &json!("proved")));
    }
    for agreed in [
        "transition d(x: a) modifies r  r'(x)  sat trace { d(*) }",
        "twostate definition d(x: a) = p' & r(x)  twostate theorem d(X) -> new(p)",
        "twostate definition d() = r'(X)  twostate theorem d -> new(r(X))",
    ] {
        assert_eq!(warnings(&with(agreed)), [], "{agreed}");
    }
}

#[test]
fn bmc_blames_the_claim_that_is_false_when_it_cannot_evaluate_them() {
    let model = "mutable constant n: int  init n = 0  transition up() modifies n  new(n) = n + 1
        safety [sound] forall I:int. I > n -> I > 0
        safety [wrong] forall I:int. I > 0 -> I > n";
    Scratch::with(model).run(&["bmc", "m.pyv"]).expect(1, &["`wrong` is false after 1 step"]);
}

#[test]
fn denied_warnings_change_the_exit_status_and_not_the_verdict() {
    let scratch = Scratch::with(LAMP);
    assert_eq!(exits(&scratch, &["--deny-warnings"]), [0; 3]);
    for more in ["immutable relation k  init k", "init exists N. on(N)"] {
        scratch.write("m.pyv", format!("{LAMP}{more}"));
        for (command, verdict) in SOLVING_COMMANDS.into_iter().zip(["proved", "safe", "safe"]) {
            scratch.run(&[command, "m.pyv", "--deny-warnings"]).expect(1, &["; 1 warning denied by --deny-warnings"]);
            let strict = scratch.run(&[command, "m.pyv", "--deny-warnings", "--json"]).expect(1, &[]).json();
            let lenient = scratch.run(&[command, "m.pyv", "--json"]).expect(0, &[]).json();
            let fields = json!([strict["verdict"], strict["denied_warnings"], lenient["denied_warnings"]]);
            assert_eq!(fields, json!([verdict, 1, null]));
        }
    }
    scratch.write("m.pyv", format!("{UNDECIDABLE}init lt(X, X)"));
    scratch.run(&["check", "m.pyv", "--syntax-only", "--deny-warnings"]).expect(1, &["1 warning denied"]);
    scratch.write("m.pyv", format!("{LAMP}invariant off(N)"));
    assert_eq!(exits(&scratch, &["--deny-warnings"]), [2; 3]);
}

#[test]
fn nothing_to_prove_is_a_warning_only_when_warnings_are_denied() {
    let no_safety = LAMP.replace("safety", "invariant");
    let cases: [(&str, &[&str]); 4] =
        [("", &["check"]), ("sort s", &["check"]), ("sort s", &["infer"]), (&no_safety, &["infer", "--safety-only"])];
    for (model, command) in cases {
        let run = |options: &[&str]| Scratch::with(model).run(&[command, &["m.pyv"], options].concat());
        assert_eq!(codes(&run(&["--json"]).expect(0, &[]).json()), []);
        assert_eq!(codes(&run(&["--json", "--deny-warnings"]).expect(1, &[]).json()), [("nothing-to-prove", 1)]);
        run(&["--deny-warnings"]).expect(1, &["there is nothing to prove: this file has no safety property"]);
    }
    Scratch::with("sort s").run(&["check", "m.pyv", "--syntax-only", "--deny-warnings"]).expect(0, &[]);
}

#[test]
fn checks_that_the_time_limit_leaves_undone_are_unknown() {
    let model = format!(
        "{UNDECIDABLE}theorem p(X) | !p(X)  sat trace {{ assert true }}  fbii {{ forward {{ invariant p(X) }} }}"
    );
    let answer = Scratch::with(model).run(&["check", "m.pyv", "--json", "--timeout", "1e-9"]).expect(3, &[]).json();
    // Without cvc5, a hint follows the reason.
    let outcome = |it: &Value| json!([it["status"], it["reason"].as_str().unwrap().split(';').next()]);
    assert_eq!(list(&answer["results"]).iter().map(outcome).collect_vec(), vec![json!(["unknown", "out of time"]); 5]);
}
