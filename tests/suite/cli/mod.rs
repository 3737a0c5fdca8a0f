//! The command line, on models of our own.

mod bmc;
mod certificates;
mod check;
mod counterexamples;
mod coverage;
mod faults;
mod files;
mod infer;
mod ivy;
mod nothing_lost;
mod open;
mod provers;
mod readable;
mod verdicts;
mod windows;

use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::support::{Scratch, UNDECIDABLE};

fn checked(model: &str) -> Value {
    Scratch::with(model).run(&["check", "m.pyv", "--json"]).json()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

/// The code and line of each diagnostic.
fn codes(answer: &Value) -> Vec<(&str, u64)> {
    list(&answer["diagnostics"]).iter().map(|it| (it["code"].as_str().unwrap(), it["line"].as_u64().unwrap())).collect()
}

/// For the effects of another process that come with no message.
#[track_caller]
fn wait_until(condition: impl Fn() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < Duration::from_secs(60), "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn cache_files(scratch: &Scratch) -> Vec<std::path::PathBuf> {
    let paths = std::fs::read_dir(scratch.path("cache/lemmas")).into_iter().flatten().flatten().map(|it| it.path());
    paths.filter(|it| it.extension() == Some(Path::new("json").as_os_str())).collect()
}
