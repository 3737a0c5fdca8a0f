//! What the editor makes of `fbii` proofs, and of trace blocks with steps that are no transitions.

use serde_json::json;

use super::*;

#[test]
fn a_claim_is_marked_proved_only_while_its_fbii_proof_is_complete() {
    let model = "mutable relation p\nmutable relation q\ninit !p & !q
transition t() modifies q  new(q) <-> p
safety !q
fbii { forward { invariant !p  invariant !q } }\n";
    let mut session = Session::settled(model, json!({}));
    assert_eq!((session.states(), session.codes()), (vec!["proved"], vec![]));
    assert_has(&session.hover("safety"), &["**Proved.**", "by the `fbii` proof on line 6"]);
    assert!(column(&session.ask_about_file("textDocument/codeLens"), "/command/title").contains(&"✓ proved by fbii"));
    assert_eq!(session.actions("safety"), [json!(null); 0]);

    session.replace("  invariant !q", "");
    session.settle(URI);
    assert_eq!(session.states(), ["unproved"]);
    assert!(["not-inductive", "fbii-fails"].iter().all(|code| session.codes().contains(code)));
}

#[test]
fn a_state_that_only_a_stutter_gets_to_is_not_called_reachable() {
    let model = "mutable relation p\nderived relation d: d -> p\ninit p & !d
transition t() modifies p  new(p) & !new(d)
unsat trace {\n  any transition\n  assert d\n}\n";
    let mut session = Session::settled(model, no_inference());
    assert_has(&session.hover("unsat"), &["# Step: (stutter)", "+ d"]);
    assert_has(&session.hover("assert"), &["by a step that is no transition", "# Step: (stutter)"]);
    session.take("unsat", "Show counterexample");
    let steps = &session.wait_for_method(0, "pyv/showTrace")["params"]["steps"];
    assert_eq!(*steps, json!([{"transition": "(stutter)", "arguments": [], "range": null}]));
}

#[test]
fn each_claim_that_inference_leaves_open_says_why() {
    // Two elements already give `r` a billion tuples.
    let (sorts, vars) = (["s"; 30].join(", "), (0..30).map(|it| format!("X{it}")).collect::<Vec<_>>().join(", "));
    let model = format!(
        "sort s\nmutable relation r({sorts})\nmutable relation p\nmutable relation q\nmutable relation calm
init !p & !q & !r({vars}) & calm
transition t() modifies p  new(p) <-> exists {vars}. r({vars})
transition u() modifies q  new(q) <-> p
safety [first] !p\nsafety [second] !q\nsafety [third] calm\n"
    );
    let mut session = Session::settled(&model, json!({}));
    assert_eq!(session.states(), ["unproved", "unproved", "proved"]);
    let why = "the model is too large to search";
    let messages = column(session.diagnostics(URI), "/message");
    assert_eq!(messages.len(), 2, "{messages:?}");
    assert_has(messages[0], &["`first` is not preserved by `t`; inference gave up: ", why]);
    assert_has(messages[1], &["`second` is not proved yet", "; inference gave up: ", why]);
    assert_has(&session.hover("[first]"), &["**Inference gave up:**", why, "Counterexample to induction"]);
    assert_has(&session.hover("[second]"), &["**Inference gave up:**", why]);
    assert!(!session.hover("[third]").contains("gave up"));
}
