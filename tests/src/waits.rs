//! What the benchmarks of the editor share: a server with an empty cache, and a Markdown table of waits.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::json;
use tempfile::TempDir;

use crate::editor::{Editor, full_capabilities};

pub const HEADER: &str =
    "| Wait | Samples | Median (ms) | 95th percentile (ms) | Goal (ms) |\n| --- | ---: | ---: | ---: | ---: |";

/// Inference has no time limit.
pub fn start(pyv: &Path) -> (Editor, TempDir) {
    let (mut command, cache) = (Command::new(pyv), TempDir::new().expect("a temporary directory"));
    command.env("PYV_CACHE_DIR", cache.path());
    (Editor::start(command, full_capabilities(), json!({"timeLimit": 0})), cache)
}

pub fn row(what: &str, mut times: Vec<Duration>, goal: u32) {
    times.sort();
    let at = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1].as_secs_f64() * 1000.0;
    println!("| {what} | {} | {:.1} | {:.1} | {goal} |", times.len(), at(50), at(95));
}

pub fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}
