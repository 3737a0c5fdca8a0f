//! Workers that crash, hang or grow, and a server that is killed.

use std::time::{Duration, Instant};

use pyv_tests::processes::{children_of, has_lower_priority, is_running, kill, suspend};
use serde_json::json;

use super::*;

/// The end of a process that is not our child sends no message, so it is polled for.
fn eventually<T>(what: &str, probe: impl Fn() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = probe() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn worker(session: &Session) -> u32 {
    eventually("there is one worker", || <[u32; 1]>::try_from(children_of(session.server.id())).ok())[0]
}

fn inferring() -> (Session, u32) {
    let mut session = Session::opened(&endless_model(), json!({}));
    // Only a worker that is well under way logs this.
    session.wait_until(|editor| log(editor).iter().any(|it| it.contains("from the cache")));
    let pid = worker(&session);
    (session, pid)
}

fn inferring_with_lemmas() -> (Session, u32) {
    let session = Session::inferring_with_lemmas();
    let pid = worker(&session);
    (session, pid)
}

fn assert_replaced(session: &mut Session, pid: u32, fault: &str) {
    let from = session.received.len();
    assert_has(&session.wait_for_message(0), &[fault]);
    eventually("the worker is gone", || (!is_running(pid)).then_some(()));
    session.wait_until(|editor| log(editor).iter().filter(|it| it.contains("inferring on")).count() >= 2);
    assert!(session.action("safety", "Insert lemma").is_some());
    let published = session.received[from..].iter().filter(|it| it["method"] == "textDocument/publishDiagnostics");
    assert!(published.into_iter().all(|it| column(&it["params"]["diagnostics"], "/code").contains(&"lemmas-found")));
}

#[test]
fn a_worker_that_crashes_is_replaced() {
    let (mut session, pid) = inferring_with_lemmas();
    kill(pid);
    assert_replaced(&mut session, pid, "crashed");
    assert_ne!(worker(&session), pid);
}

#[test]
fn a_worker_that_hangs_is_replaced_and_hover_does_not_wait_for_it() {
    let (mut session, pid) = inferring_with_lemmas();
    suspend(pid);
    assert_has(&session.hover("safety [no_overflow]"), &["Step: count"]);
    assert!(is_running(pid));
    assert_replaced(&mut session, pid, "stopped responding");
}

#[test]
fn a_worker_past_its_memory_is_replaced_but_not_for_ever() {
    let (mut session, pid) = inferring_with_lemmas();
    session.configure(json!({"memoryLimit": 1}));
    assert_replaced(&mut session, pid, "memory limit of 1 MiB");
    session.wait_for_method(0, "window/showMessageRequest");
    session.wait_for_phase("paused");
    session.configure(json!({"memoryLimit": 0}));
    session.command("pyv.continue");
    session.wait_for_phase("inferring");
}

#[test]
#[cfg(unix)]
fn cvc5_counts_toward_the_memory_limit_and_ends_with_its_worker() {
    let scratch = crate::support::Scratch::with("");
    let mut pyv = scratch.command(&[]);
    // dd closes its standard input and output, which would tell pyv that no answer is coming. Copies keep them open.
    pyv.env("PATH", scratch.with_cvc5("exec dd if=/dev/zero of=/dev/null bs=250M 3>&1 4<&0"));
    let mut editor = Editor::start(pyv, full_capabilities(), json!({"threads": 1, "memoryLimit": 200}));
    editor.open(URI, crate::support::UNDECIDABLE);
    let fault = editor.wait_for(0, |it| it["method"] == "window/showMessage");
    assert_has(fault["params"]["message"].as_str().unwrap(), &["memory limit of 200 MiB"]);
    editor.ask("shutdown", Value::Null);
    eventually("cvc5 is gone", || (!is_running(scratch.cvc5_pid())).then_some(()));
}

#[test]
fn a_check_that_cannot_run_proves_nothing() {
    let session = Session::settled(&format!("{}{LOCK_PROOF}", endless_model()), json!({"memoryLimit": 1}));
    assert_eq!(session.status(URI)["phase"], "paused");
    assert!(session.codes().contains(&"unknown"));
    assert_ne!(session.states()[1], "proved");
}

#[test]
fn no_worker_outlives_a_killed_server_even_if_it_hangs() {
    let (mut session, pid) = inferring();
    suspend(pid);
    session.server.kill().unwrap();
    eventually("the worker is gone", || (!is_running(pid)).then_some(()));
}

#[test]
fn the_server_leaves_with_its_client() {
    let (mut session, pid) = inferring();
    session.close_input();
    assert_eq!(session.server.wait().unwrap().code(), Some(1));
    eventually("the worker is gone", || (!is_running(pid)).then_some(()));
}

#[test]
fn a_worker_has_low_priority_and_ends_when_its_file_closes() {
    let (mut session, pid) = inferring();
    assert!(has_lower_priority(pid, session.server.id()));
    let from = session.received.len();
    session.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    session.wait_for(from, |it| it["params"]["diagnostics"] == json!([]));
    eventually("there is no worker", || children_of(session.server.id()).is_empty().then_some(()));
}
