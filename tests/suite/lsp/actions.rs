//! The three states of a claim, and the code actions that lead from one to another.

use serde_json::json;

use super::*;

#[test]
fn a_safety_property_gets_its_proof_inserted() {
    let mut session = Session::settled(LOCK, json!({}));
    assert_eq!(session.codes(), ["not-inductive", "proof-found"]);
    let messages = column(session.diagnostics(URI), "/message");
    assert_has(messages[0], &["`mutex`", "`receive`"]);
    assert_has(messages[1], &["lemmas prove `mutex`"]);
    assert_eq!(session.actions("safety")[0]["isPreferred"], true);

    session.take("safety", "Insert inferred invariant");
    assert!(session.text().starts_with(LOCK));
    assert_eq!(session.diagnostics(URI), &json!([]));
    assert!(session.states().len() > 1 && session.states().iter().all(|it| *it == "proved"));
    assert_eq!(column(&session.ask_about_file("textDocument/codeLens"), "/command/title")[0], "✓ proved");
}

#[test]
fn an_untitled_buffer_with_a_bom_crlf_and_astral_characters_keeps_its_form() {
    let uri = "untitled:Untitled-1";
    let text = format!("\u{feff}# 😀 ∀\n{}  # é😀", LOCK.trim_end()).replace('\n', "\r\n");
    let mut session = Session::opened("", json!({}));
    session.open(uri, &text);
    session.settle(uri);
    assert_eq!(session.buffers[uri].slice(&session.diagnostics(uri)[0]["range"]), "safety [mutex]");
    session.ask("workspace/executeCommand", json!({"command": "pyv.insertProof"}));
    session.wait_until(|editor| editor.status(uri)["summary"] == "proved");
    let inserted = session.buffers[uri].text.strip_prefix(&text).unwrap();
    assert!(inserted.starts_with("\r\n") && !inserted.replace("\r\n", "").contains('\n'), "{inserted:?}");
}

#[test]
fn the_first_lemma_offered_blocks_the_counterexample() {
    let mut session = Session::settled(LOCK, json!({}));
    let first = session.action("safety", "Insert lemma").unwrap();
    let lemma = first["title"].as_str().unwrap().strip_prefix("Insert lemma: ").unwrap();
    assert_has(&session.hover("safety"), &["Blocked by", lemma]);
    session.take("safety", "Insert lemma");
    assert_eq!(session.codes(), [""; 0], "the lock's lemmas all rest on one another");
}

#[test]
fn a_false_claim_shows_its_trace_and_inserts_it() {
    let mut session = Session::settled(&buggy_lock(), json!({}));
    assert_eq!((session.codes(), session.states()), (vec!["violated"], vec!["false"]));
    let steps = session.diagnostics(URI)[0]["relatedInformation"].as_array().unwrap().clone();
    assert_eq!(steps.len(), 4);
    for step in &steps {
        let name = session.buffers[URI].slice(&step["location"]["range"]).strip_prefix("transition ").unwrap();
        assert_has(step["message"].as_str().unwrap(), &[name, "(g = guest"]);
    }

    session.take("safety", "Show counterexample");
    let shown = session.wait_for_method(0, "pyv/showTrace")["params"].clone();
    assert_eq!((&shown["kind"], &shown["reveal"]), (&json!("violation"), &json!(true)));
    assert_eq!(column(&shown["states"][4]["facts"], "/symbol"), ["holds", "holds"]);
    assert_eq!(column(&shown["steps"], "/transition")[3], "receive");

    session.take("safety", "Insert counterexample as a trace");
    assert_has(session.text(), &["\n\nsat trace {\n  lend", "\n  receive", "\n  assert !mutex\n}\n"]);
    assert_eq!(session.codes(), ["violated"]);
    // With the bug fixed, the trace no longer exists.
    session.replace("& !new(at_desk)", "& at_desk & !new(at_desk)");
    session.settle(URI);
    assert_eq!(session.codes(), ["not-inductive", "proof-found", "trace-fails"]);
}

#[test]
fn a_counterexample_to_induction_replays_from_its_own_state() {
    let extras =
        "immutable function friend(guest): guest\nmutable constant guest0: guest\nmutable constant visits: int\n";
    let mut session = Session::settled(&(LOCK.replace("[mutex] ", "") + extras), no_inference());
    session.take("safety", "Insert counterexample as a trace");
    assert_has(session.text(), &["sat trace {\n  assert exists guest0_:guest", "\n  receive", "\n  assert exists G1"]);
    assert_eq!(session.codes(), ["not-inductive"], "{}", session.text());
}

#[test]
fn a_claim_that_fails_initially_is_false_without_inference() {
    let mut session = Session::settled(&format!("{LOCK}{LOCK_PROOF}invariant [wrong] !at_desk\n"), no_inference());
    assert_eq!(session.states(), ["proved", "proved", "proved", "proved", "false"]);
    assert_eq!(column(session.diagnostics(URI), "/message"), ["`wrong` is false in an initial state"]);
    session.take("[wrong]", "Insert counterexample as a trace");
    assert_eq!(session.codes(), ["violated"]);
}

#[test]
fn a_false_invariant_does_not_stop_the_proof_of_the_rest() {
    let mut session = Session::settled(&format!("{LOCK}invariant [wrong] !holds(G1) | posted(G1)\n"), json!({}));
    session.take("safety", "Insert inferred invariant");
    assert_eq!((session.codes(), &session.states()[..2]), (vec!["violated"], &["proved", "false"][..]));
}

#[test]
fn only_a_redundant_invariant_that_nothing_names_can_be_removed() {
    let (proved, spare) = (format!("{LOCK}{LOCK_PROOF}"), "invariant [spare] !(holds(G) & at_desk)\n");
    let mut session = Session::settled(&format!("{proved}{spare}"), json!({}));
    assert!(session.action("[one_post]", "Remove redundant invariant").is_none());
    assert!(session.action("[mutex]", "Remove redundant invariant").is_none());
    session.take("[spare]", "Remove redundant invariant");
    assert_eq!((session.text(), session.codes()), (&*proved, vec![]));

    session.open(URI, &format!("{proved}{spare}theorem spare -> spare\n"));
    session.settle(URI);
    assert!(session.action("[spare]", "Remove redundant invariant").is_none());
}

#[test]
fn the_front_ends_fixes_are_offered() {
    let broken = LOCK.replace("& posted(g)", "& psoted(g)").replace("modifies at_desk, holds", "modifies holds");
    let mut session = Session::settled(&broken, no_inference());
    session.take("psoted", "Change to");
    session.take("holds(g) & new(at_desk)", "Add to modifies");
    assert_eq!(session.codes(), ["not-inductive"]);

    session.open(URI, "mutable relation on\ninit !on\ntransition flip()\n  modifies on\n  on <-> !old(on)\n");
    session.settle(URI);
    session.take("old(on)", "Convert old() to new()");
    assert_has(session.text(), &["new(on) <-> !on"]);
}

#[test]
fn a_client_without_the_panel_gets_a_text_document() {
    let mut capabilities = full_capabilities();
    capabilities["experimental"]["pyvTracePanel"] = false.into();
    let mut session = Session::with(capabilities, json!({}), LOCK);
    session.settle(URI);
    session.take("safety", "Show counterexample");
    let uri = session.wait_for_method(0, "window/showDocument")["params"]["uri"].clone();
    let path = uri.as_str().unwrap().strip_prefix(if cfg!(windows) { "file:///" } else { "file://" }).unwrap();
    assert_has(
        &std::fs::read_to_string(path).unwrap(),
        &["not preserved by receive", "receive(g = guest", "Blocked by"],
    );
    session.ask("shutdown", json!(null));
    assert!(!Path::new(path).exists());
}

#[test]
fn theorems_traces_and_fbii_steps_have_lenses_and_counterexamples() {
    let others = "\
twostate theorem [sticks] at_desk -> new(at_desk)
theorem at_desk | !at_desk
sat trace {\n  lend\n}
fbii {\n  forward [early] {\n    invariant !holds(G)\n  }\n}\n";
    let mut session = Session::settled(&format!("{LOCK}{LOCK_PROOF}{others}"), json!({}));
    assert_eq!(session.status(URI)["summary"], "2 problems");
    let lenses = session.ask_about_file("textDocument/codeLens");
    let titles = column(&lenses, "/command/title");
    assert_eq!(titles[4..8], ["Show counterexample", "✓ holds", "✓ holds", "Show execution"]);
    assert_has(&session.hover("twostate"), &["counterexample to the theorem", "at_desk", "# Next state\n- at_desk"]);
    for (needle, step) in [("twostate", "next state"), ("forward", "receive")] {
        session.take(needle, "Show counterexample");
        session.wait_until(|editor| column(&editor.latest("pyv/showTrace", URI)["steps"], "/transition") == [step]);
    }
}
