//! An edit never lands on a text other than the one it was offered for.

use serde_json::json;

use super::*;

const REQUEST_FAILED: i64 = -32803;

/// A client that asks for an action's edit when the user takes the action.
fn resolving_session(text: &str) -> Session {
    let mut capabilities = full_capabilities();
    capabilities["textDocument"]["codeAction"]["dataSupport"] = true.into();
    capabilities["textDocument"]["codeAction"]["resolveSupport"] = json!({"properties": ["edit"]});
    let mut session = Session::with(capabilities, json!({}), text);
    session.settle(URI);
    session
}

#[test]
fn no_edit_is_for_stale_text() {
    let mut session = Session::settled(LOCK, json!({}));
    let early = session.action("safety", "Insert inferred invariant").unwrap();
    session.replace("& posted(g)", "& posted(g");
    assert!(!session.apply(&early["edit"]));
    assert!(session.actions("safety").iter().all(|it| it.get("edit").is_none()));
    let from = session.received.len();
    session.command("pyv.insertProof");
    session.wait_for_method(from, "window/showMessage");
    assert!(!session.text().contains("invariant"));

    // Back at the same meaning, the proof is offered at once, for the text as it is now.
    session.replace("& posted(g", "# moved\n\n  & posted(g)");
    session.take("safety", "Insert inferred invariant");
    assert_eq!(session.diagnostics(URI), &json!([]));
}

#[test]
fn every_kind_of_edit_is_resolved_only_for_the_text_it_was_offered_for() {
    let redundant = format!("{LOCK}{LOCK_PROOF}invariant [spare] !(holds(G) & at_desk)\n");
    let legacy = "mutable relation on\ntransition flip()\n  modifies on\n  on <-> !old(on)\n";
    let mut session = resolving_session("");
    for (text, needle, title) in [
        (LOCK, "safety", "Insert inferred invariant"),
        (LOCK, "safety", "Insert lemma"),
        (LOCK, "safety", "Insert counterexample as a trace"),
        (&redundant, "[spare]", "Remove redundant invariant"),
        (legacy, "old(on)", "Convert old() to new()"),
        (&LOCK.replace("& posted(g)", "& psoted(g)"), "psoted", "Change to"),
    ] {
        session.open(URI, text);
        session.settle(URI);
        let action = session.action(needle, title).expect(title);
        assert_eq!(action.get("edit"), None, "{title}");
        session.splice(URI, 0..0, "\n");
        let refusal = session.request("codeAction/resolve", action.clone()).expect_err(title);
        assert_eq!(refusal["code"], REQUEST_FAILED);
        assert_has(refusal["message"].as_str().unwrap(), &["the text has changed"]);

        // An undo brings the text back, under a new version.
        session.splice(URI, 0..1, "");
        let resolved = session.ask("codeAction/resolve", action);
        assert!(session.apply(&resolved["edit"]) && session.text() != text, "{title}");
    }
}

#[test]
fn a_file_that_is_reloaded_under_the_same_version_is_another_text() {
    let mut session = resolving_session(LOCK);
    let action = session.action("safety", "Insert inferred invariant").unwrap();
    let version = session.buffers.remove(URI).unwrap().version;
    session.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_has(
        session.request("codeAction/resolve", action.clone()).unwrap_err()["message"].as_str().unwrap(),
        &["not open"],
    );
    session.open(URI, &format!("\n{LOCK}"));
    assert_eq!(session.buffers[URI].version, version);
    assert_eq!(session.request("codeAction/resolve", action).unwrap_err()["code"], REQUEST_FAILED);
}

#[test]
fn resolving_leaves_a_command_as_it_is_and_refuses_foreign_data() {
    let mut session = resolving_session(LOCK);
    let show = session.action("safety", "Show counterexample").unwrap();
    assert_eq!(session.ask("codeAction/resolve", show.clone()), show);
    let refusal = session.request("codeAction/resolve", json!({"title": "Other", "data": 7})).unwrap_err();
    assert_has(refusal["message"].as_str().unwrap(), &["not the data of a pyv action"]);
}
