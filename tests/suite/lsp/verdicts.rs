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
