//! `pyv infer`, and the lemma cache.

use std::fs;
use std::process::{Command, Stdio};

use itertools::Itertools;
use pyv_tests::processes::prepare_for_interrupt;

use super::{cache_files, codes, list, wait_until};
use crate::support::{Ran, Scratch, example, program};

/// A claim with a short proof, beside one that is false only after millions of steps.
fn endless() -> String {
    let bits = (0..24).map(|it| format!("b{it}")).collect_vec();
    let updates = (0..bits.len()).map(|it| {
        format!(
            "(new({0}) <-> ({0} <-> !({1} true)))",
            bits[it],
            bits[..it].iter().map(|it| format!("{it} & ")).join("")
        )
    });
    format!(
        "{}\n{}\ntransition tick() modifies {}\n{}\nsafety !({})\n",
        example("commit.pyv"),
        bits.iter().map(|bit| format!("mutable relation {bit} init !{bit}")).join("\n"),
        bits.join(", "),
        updates.format(" &\n"),
        bits.join(" & "),
    )
}

#[test]
fn the_printed_lemmas_complete_the_proof() {
    for name in ["commit.pyv", "replicas.pyv", "bakery.pyv"] {
        let scratch = Scratch::with(example(name));
        scratch.run(&["check", "m.pyv"]).expect(1, &[]);
        let ran = scratch.run(&["infer", "m.pyv", "--no-cache"]);
        ran.expect(0, &["m.pyv: safe, with "]);
        scratch.write("m.pyv", example(name) + &ran.stdout);
        scratch.run(&["check", "m.pyv"]).expect(0, &[]);
        assert!(!scratch.path("cache").exists());
    }
}

#[test]
fn write_adds_the_proof_once() {
    let scratch = Scratch::with(example("commit.pyv"));
    let answer = scratch.run(&["infer", "m.pyv", "--write", "--json"]).expect(0, &[]).json();
    let added = list(&answer["lemmas"]).iter().map(|it| format!("invariant {}\n", it.as_str().unwrap())).join("");
    assert!(answer["verdict"] == "safe" && answer["seconds"].is_number() && answer["stats"].is_object());
    scratch.run(&["infer", "m.pyv", "--write"]).expect(0, &["needs no more lemmas"]);
    assert_eq!(scratch.read("m.pyv"), example("commit.pyv") + &added);
}

#[test]
fn a_bug_gives_a_trace_and_leaves_the_file_alone() {
    let scratch = Scratch::with(example("handover.pyv"));
    let answer = scratch.run(&["infer", "m.pyv", "--write", "--json"]).expect(1, &[]).json();
    assert_eq!((answer["verdict"].as_str(), codes(&answer)[0].0), (Some("unsafe"), "violated"));
    assert_eq!(list(&answer["trace"]["steps"]).len(), 3);
    assert_eq!(scratch.read("m.pyv"), example("handover.pyv"));
}

#[test]
fn a_false_invariant_counts_unless_only_safety_is_asked_for() {
    let scratch = Scratch::with(example("commit.pyv") + "invariant [wrong] !abort_sent\n");
    scratch.run(&["infer", "m.pyv"]).expect(1, &["`wrong` is false after 1 step\n"]);
    scratch.run(&["infer", "m.pyv", "--safety-only"]).expect(0, &[]);
}

#[test]
fn options_are_checked_against_the_model() {
    let scratch = Scratch::with(example("commit.pyv"));
    scratch.run(&["infer", "m.pyv", "--epr-edges", "shard->node"]).expect(2, &["`node`", "sorts are `shard`"]);
    scratch.run(&["infer", "m.pyv", "--epr-edges", "shard"]).expect(2, &["SORT->SORT"]);
    scratch.run(&["infer", "m.pyv", "--without", "luck"]).expect(2, &["parallel"]);
    scratch.run(&["infer", "m.pyv", "--without", "parallel", "--logic", "universal", "--threads", "1"]).expect(0, &[]);
    assert!(!scratch.run(&["infer", "--help"]).stdout.contains("--without"));
}

#[test]
fn a_timeout_is_unknown() {
    let answer = Scratch::with(endless()).run(&["infer", "m.pyv", "--timeout", "0.5", "--json"]).expect(3, &[]).json();
    assert_eq!(answer["verdict"], "unknown");
}

#[test]
fn ctrl_c_prints_the_lemmas_proved_so_far() {
    let scratch = Scratch::with(endless());
    let child = prepare_for_interrupt(&mut scratch.command(&["infer", "m.pyv", "--timeout=90"]))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    wait_until(|| !cache_files(&scratch).is_empty());
    assert!(Command::new(env!("CARGO_BIN_EXE_press-ctrl-c")).arg(child.id().to_string()).status().unwrap().success());
    let ran = Ran::from(child.wait_with_output().unwrap());
    ran.expect(3, &["invariant ", "unknown: interrupted"]);
    // They are inductive, if need be with the claim that has a proof.
    scratch.write("m.pyv", endless().rsplit_once("safety").unwrap().0.to_owned() + &ran.stdout);
    let report = scratch.run(&["check", "m.pyv", "--json"]).json();
    assert!(list(&report["results"]).iter().all(|it| it["status"] == "holds" || it["name"] == "atomic"), "{report}");
}

#[test]
fn a_damaged_or_unwritable_cache_does_no_harm() {
    let scratch = Scratch::with(example("commit.pyv"));
    scratch.run(&["infer", "m.pyv"]).expect(0, &[]);
    let file = cache_files(&scratch).pop().unwrap();
    let stored = fs::read_to_string(&file).unwrap();
    for damaged in [&stored[..stored.len() / 2], &stored.replace("said_yes", "said_no")] {
        fs::write(&file, damaged).unwrap();
        scratch.write("proof.pyv", example("commit.pyv") + &scratch.run(&["infer", "m.pyv"]).expect(0, &[]).stdout);
        scratch.run(&["check", "proof.pyv"]).expect(0, &[]);
    }
    fs::remove_dir_all(scratch.path("cache")).unwrap();
    scratch.write("cache", "a file, so that not even root can make the directory");
    scratch.run(&["infer", "m.pyv"]).expect(0, &["note: lemmas were not cached", "safe"]);
}

#[test]
fn runs_under_gnu_parallel_add_to_one_cache() {
    if program("parallel").is_none() {
        return;
    }
    let scratch = Scratch::with(example("replicas.pyv"));
    let ran = scratch
        .shell(r#"HOME=$PWD parallel --will-cite -j 4 '"$PYV" infer m.pyv --json --threads 1 --seed {}' ::: 1 2 3 4"#);
    let answers = ran.expect(0, &[]).objects();
    let stored = fs::read_to_string(cache_files(&scratch).into_iter().exactly_one().unwrap()).unwrap();
    assert!(answers.len() == 4 && serde_json::from_str::<serde_json::Value>(&stored).is_ok());
    for lemma in answers.iter().flat_map(|it| list(&it["lemmas"])) {
        assert!(stored.contains(&lemma.to_string()), "{lemma} is not in {stored}");
    }
}

#[test]
fn the_log_goes_to_standard_error_and_repeats() {
    let scratch = Scratch::with(example("commit.pyv"));
    let logged = |setting: &str| {
        let mut command = scratch.command(&["infer", "m.pyv", "--json", "--no-cache", "--threads", "1"]);
        Ran::from(command.env("PYV_LOG", setting).output().unwrap())
    };
    let first = logged("info");
    first.expect(0, &["to prove: ", "to block: [", " learnt ", "the plain checker accepts"]);
    assert!(first.json()["stats"]["work"].as_f64().unwrap() > 0.0);
    assert_eq!(first.stderr, logged("1").stderr);
    assert!(logged("debug").stderr.len() > first.stderr.len());
    logged("loud").expect(0, &["PYV_LOG is \"loud\", but should be `info`"]);
}
