//! Closed pipes, full disks, and cvc5 when it is missing or broken.
#![cfg(target_os = "linux")]

use std::fs;
use std::process::{Child, Stdio};

use pyv_tests::processes::{is_running, signal};

use super::{UNDECIDABLE, wait_until};
use crate::support::{Ran, Scratch, example};

#[test]
fn a_closed_pipe_changes_no_verdict_and_prints_nothing() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let scratch = Scratch::with(example("handover.pyv"));
    let ran = Ran::from(scratch.command(&["check", "m.pyv"]).stdout(writer).output().unwrap());
    assert_eq!((ran.code, ran.stderr.as_str()), (1, ""));
}

#[test]
fn output_to_a_full_disk_is_an_error() {
    let scratch = Scratch::with(example("commit.pyv"));
    scratch.shell(r#""$PYV" infer m.pyv > /dev/full"#).expect(2, &["cannot write to standard output: no space left"]);
}

#[test]
fn a_write_that_does_not_fit_loses_neither_the_file_nor_the_proof() {
    let scratch = Scratch::with(example("commit.pyv"));
    let ran = scratch.shell(r#"trap '' XFSZ; ulimit -f 1; "$PYV" infer m.pyv --write --no-cache"#);
    ran.expect(2, &["cannot write m.pyv", "invariant "]);
    assert_eq!(scratch.read("m.pyv"), example("commit.pyv"));
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 1);
}

#[test]
fn cvc5_is_not_needed() {
    let scratch = Scratch::with(UNDECIDABLE);
    scratch.write("proof.pyv", example("benchmark/proofs/raft-election.pyv"));
    scratch.shell(r#"PATH=/nowhere "$PYV" check proof.pyv"#).expect(0, &[]);
    scratch.shell(r#"PATH=/nowhere "$PYV" check m.pyv --timeout 1.5"#).expect(3, &["out of time"]);
}

/// Checks a model that stalls every solver, with `script` as cvc5, and waits until that has started.
fn with_cvc5(script: &str) -> (Scratch, Child) {
    let scratch = Scratch::with(UNDECIDABLE);
    let path = scratch.with_cvc5(script);
    let child = scratch.command(&["check", "m.pyv"]).env("PATH", path).stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| scratch.path("cvc5.pid").exists());
    (scratch, child)
}

fn cvc5_has_ended(scratch: &Scratch) -> bool {
    !is_running(scratch.cvc5_pid())
}

/// No real query both stalls the other methods for certain and yields to cvc5, so this one only plays its part.
#[test]
fn a_refutation_by_cvc5_wins_the_race() {
    let (_scratch, child) = with_cvc5(r"cat > /dev/null; printf 'sat\nunsat\n()\n'");
    Ran::from(child.wait_with_output().unwrap()).expect(0, &["proved"]);
}

#[test]
fn a_broken_cvc5_decides_nothing() {
    let scripts =
        ["kill -SEGV $$", "cat > /dev/null; exec yes unsat", r"cat > /dev/null; printf 'sat\nsat\n\377'", "echo unsat"];
    for (scratch, child) in scripts.into_iter().map(with_cvc5) {
        wait_until(|| cvc5_has_ended(&scratch));
        signal(child.id(), "INT");
        Ran::from(child.wait_with_output().unwrap()).expect(3, &["m.pyv: unknown"]);
    }
}

#[test]
fn cvc5_does_not_outlive_us() {
    for name in ["INT", "KILL"] {
        let (scratch, mut child) = with_cvc5("exec sleep 600");
        assert!(!cvc5_has_ended(&scratch));
        signal(child.id(), name);
        child.wait().unwrap();
        wait_until(|| cvc5_has_ended(&scratch));
    }
}
