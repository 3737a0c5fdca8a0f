//! What is solved when: edits that keep the meaning, the cache, budgets and settings.

use serde_json::json;

use super::*;

/// Returns once the server has acted on the last edit: a file that is edited later settles later.
fn outlast_the_pause(session: &mut Session) {
    let (uri, from) = ("untitled:clock", session.received.len());
    session.open(uri, "mutable relation on\ninit !on\nsafety on\n");
    session.notify("pyv/activeFile", json!({"uri": uri}));
    session.wait_until(|editor| codes(editor, uri) == ["violated"]);
    session.splice(uri, 0..0, "(");
    session.wait_for(from, |it| {
        it["params"]["uri"] == uri && column(&it["params"]["diagnostics"], "/code") == ["syntax-error"]
    });
}

fn jobs(session: &Session) -> usize {
    log(session).iter().filter(|line| line.starts_with("lock é.pyv") && line.contains("thread")).count()
}

fn last_logged<'a>(editor: &'a Editor, part: &str) -> &'a str {
    log(editor).into_iter().rfind(|it| it.contains(part)).unwrap_or_else(|| panic!("no {part:?} in {:?}", log(editor)))
}

#[test]
fn comments_layout_and_order_solve_nothing_again() {
    let mut session = Session::settled(LOCK, json!({}));
    let (jobs_before, hover) = (jobs(&session), session.hover("safety"));
    assert_ne!(jobs_before, 0);
    let receive = &LOCK[LOCK.find("transition receive").unwrap()..LOCK.find("transition give_back").unwrap()];
    session.replace("sort guest", "# one more comment\n\nsort   guest");
    session.replace(receive, "");
    session.replace("mutable relation at_desk\n", "");
    session.replace("safety", &format!("{receive}mutable relation at_desk\nsafety"));
    outlast_the_pause(&mut session);

    assert_eq!(jobs(&session), jobs_before);
    assert_eq!(session.codes(), ["not-inductive", "proof-found"]);
    session.take("safety", "Show counterexample");
    let step = session.wait_for_method(0, "pyv/showTrace")["params"]["steps"][0].clone();
    assert_eq!(session.buffers[URI].slice(&step["range"]), "transition receive");
    assert_eq!(session.buffers[URI].slice(&session.diagnostics(URI)[0]["range"]), "safety [mutex]");
    assert_eq!(session.hover("safety"), hover);
    session.take("safety", "Insert inferred invariant");
    assert_eq!(session.diagnostics(URI), &json!([]));
}

#[test]
fn a_comment_does_not_interrupt_inference_but_another_edit_restarts_it_warm() {
    let mut session = Session::inferring_with_lemmas();
    let jobs_before = jobs(&session);
    session.replace("sort guest", "sort guest (");
    session.wait_until(|editor| codes(editor, URI) == ["syntax-error"]);
    session.replace("sort guest (", "sort guest # comment");
    session.wait_for_phase("inferring");
    assert_eq!(jobs(&session), jobs_before);

    session.replace("sort guest", "mutable relation unused\nsort guest");
    session.wait_until(|editor| log(editor).iter().filter(|it| it.contains("from before")).count() == 2);
    assert!(!last_logged(&session, "from before").contains("trying 0 lemmas"));
}

#[test]
fn reopening_gives_the_proof_back_from_the_cache() {
    let mut session = Session::settled(LOCK, json!({}));
    let lemmas =
        session.actions("safety").iter().filter(|it| it["title"].as_str().unwrap().starts_with("Insert lemma")).count();
    assert_has(last_logged(&session, "from before"), &["0 lemmas from before and 0 from the cache"]);

    session.editor = start_editor(session.cache.path(), full_capabilities(), json!({}));
    session.open(URI, &format!("# moved and commented\n{LOCK}"));
    session.settle(URI);
    let cached = last_logged(&session, "from before").split(' ').rev().nth(3).unwrap().parse::<usize>().unwrap();
    assert!(cached >= lemmas && lemmas > 0);
    assert_eq!(session.codes(), ["not-inductive", "proof-found"]);

    // The same symbols find the same lemmas, which are now false and must not be believed.
    session.open(URI, &buggy_lock());
    session.settle(URI);
    assert_eq!(session.codes()[0], "violated");
    assert!(!session.codes().contains(&"proof-found"));
}

#[test]
fn a_cache_that_cannot_be_written_costs_nothing() {
    let not_a_directory = tempfile::NamedTempFile::new().unwrap();
    let mut editor = start_editor(not_a_directory.path(), full_capabilities(), json!({}));
    editor.open(URI, LOCK);
    editor.settle(URI);
    assert_eq!(codes(&editor, URI), ["not-inductive", "proof-found"]);
    assert_has(last_logged(&editor, "cannot write"), &["the lemma cache"]);
}

#[test]
fn the_budget_runs_out_goes_on_when_asked_and_can_be_cancelled() {
    let mut session = Session::inferring_with_lemmas();
    session.configure(json!({"timeLimit": 0.001}));
    let offer = session.wait_for_method(0, "window/showMessageRequest");
    assert_has(offer["params"]["message"].as_str().unwrap(), &["time limit", "proved"]);
    session.wait_for_phase("paused");
    assert!(session.codes().contains(&"lemmas-found"));

    let from = session.received.len();
    session.configure(json!({"timeLimit": 0}));
    session.reply(&offer, offer["params"]["actions"][0].clone());
    let begin = session.wait_for(from, |it| it["params"]["value"]["kind"] == "begin")["params"].clone();
    assert_eq!(begin["value"]["cancellable"], true);
    session.notify("window/workDoneProgress/cancel", json!({"token": begin["token"]}));
    session.wait_for(from, |it| it["params"]["value"]["kind"] == "end" && it["params"]["token"] == begin["token"]);
    session.wait_for_phase("paused");
}

#[test]
fn settings_take_effect_without_a_restart() {
    let mut session = Session::settled(&endless_model(), no_inference());
    assert_eq!(session.status(URI)["phase"], "paused");
    assert!(log(&session).iter().all(|it| !it.contains("inferring on")));
    session.configure(json!({"inference": {"enabled": true}}));
    session.wait_for_phase("inferring");
    session.configure(json!({"threads": 2}));
    session.wait_until(|editor| log(editor).iter().any(|it| it.ends_with("inferring on 2 threads")));
    session.configure(no_inference());
    session.wait_for_phase("paused");
}

#[test]
fn the_active_file_has_the_solver_first() {
    let (mut session, other) = (Session::opened(&endless_model(), json!({})), "file:///models/other.pyv");
    session.notify("pyv/activeFile", json!({"uri": URI}));
    session.wait_for_phase("inferring");
    session.open(other, LOCK);
    session.wait_until(|editor| editor.status(other)["phase"] == "waiting");
    session.notify("pyv/activeFile", json!({"uri": other}));
    session.wait_for_phase("waiting");
    session.settle(other);
    assert_eq!(codes(&session, other), ["not-inductive", "proof-found"]);
    session.wait_for_phase("inferring");
}

#[test]
fn a_warning_does_not_flicker_while_its_replacement_is_computed() {
    let mut session = Session::settled(LOCK, no_inference());
    let from = session.received.len();
    session.replace("init at_desk", "init at_desk\ninit at_desk | !at_desk");
    session.settle(URI);
    let published = session.received[from..].iter().filter(|it| it["method"] == "textDocument/publishDiagnostics");
    let codes: Vec<_> = published.map(|it| column(&it["params"]["diagnostics"], "/code")).collect();
    assert!(!codes.is_empty() && codes.iter().all(|it| it == &["not-inductive"]), "{codes:?}");
    assert_eq!(log(&session).iter().filter(|it| it.contains("checking on")).count(), 2);
}
