//! What `pyv infer` gives when it has not finished: open steps, candidates and partial proofs.

use serde_json::json;

use super::*;

/// Inference proves two of its claims, and then gives up on the first.
const WORN_KEY: &str = include_str!("../../fixtures/editor/worn_key.pyv");
const INFER: [&str; 4] = ["infer", "m.pyv", "--threads", "1"];

fn infer(scratch: &Scratch, more: &[&str]) -> crate::support::Ran {
    scratch.run(&[&INFER[..], more].concat())
}

#[test]
fn an_unproved_claim_has_a_step_that_no_proved_lemma_blocks() {
    let scratch = Scratch::with(WORN_KEY);
    let answer = infer(&scratch, &["--json"]).json();
    assert!(list(&answer["lemmas"]).contains(&json!("holds(G) -> signed(G)")));
    let [open] = list(&answer["open"]) else { panic!("{answer}") };
    assert_eq!((&open["line"], &open["name"]), (&json!(30), &json!("lasts")));
    assert_eq!(open["facts"], json!(["holds(guest0)", "loans + 1 = 1000000000"]));
    let before = &open["counterexample"]["states"][0];
    assert_eq!((&before["holds"], &before["signed"]), (&json!([["guest0"]]), &json!([["guest0"]])));
    assert!(list(&answer["candidates"]).iter().all(|it| !list(&answer["lemmas"]).contains(it)));

    let ran = infer(&scratch, &[]);
    ran.expect(
        3,
        &["`lasts` is not preserved by `give_back`, although all", "Open step", "What matters", "`holds(guest0)`"],
    );
    assert!(ran.stdout.lines().all(|it| it.starts_with("invariant ")), "the lemmas can still be piped into a file");
}

#[test]
fn a_claim_that_only_rests_on_an_unproved_one_has_a_step_too() {
    let model = format!(
        "{WORN_KEY}mutable relation broken  init !broken
        transition snap() modifies broken  loans = 1000000000 & new(broken)
        safety [whole] !broken\n"
    );
    let answer = infer(&Scratch::with(model), &["--json"]).json();
    let steps = list(&answer["open"])
        .iter()
        .map(|it| (it["name"].clone(), it["counterexample"]["steps"][0]["transition"].clone()));
    assert_eq!(steps.collect::<Vec<_>>(), [(json!("lasts"), json!("give_back")), (json!("whole"), json!("snap"))]);
}

#[test]
fn only_partial_writes_an_unfinished_proof_and_its_lemmas_all_hold() {
    let scratch = Scratch::with(WORN_KEY);
    infer(&scratch, &["--partial"]).expect(2, &["--write"]);
    infer(&scratch, &["--write"]).expect(3, &["invariant "]);
    assert_eq!(scratch.read("m.pyv"), WORN_KEY);

    infer(&scratch, &["--write", "--partial"]).expect(3, &["proved so far and added to the file"]);
    assert!(scratch.read("m.pyv").strip_prefix(WORN_KEY).unwrap().starts_with("invariant "));
    assert_eq!(codes(&scratch.run(&["check", "m.pyv", "--json"]).json()), [("not-inductive", 30)]);
}

#[test]
fn nothing_is_open_after_a_proof() {
    let answer = infer(&Scratch::with(crate::support::example("commit.pyv")), &["--json"]).json();
    assert_eq!((&answer["verdict"], &answer["open"], &answer["candidates"]), (&json!("safe"), &json!([]), &json!([])));
}
