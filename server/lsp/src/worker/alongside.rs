//! What a worker does beside a search that takes long, since that may go on for minutes.

use std::time::{Duration, Instant};

use pyv_logic::Cancel;

use super::work::Work;
use super::{coverage, gaps};

/// Most searches are over by then, and have had the cores to themselves.
const HEAD_START: Duration = Duration::from_millis(300);
const POLL: Duration = Duration::from_millis(100);
/// Enough for random runs, which fire most transitions. The others wait until the search is over.
const COVERAGE_TIME: Duration = Duration::from_secs(1);
/// Candidates come and go, so after the work on one it rests this many times as long.
const REST_AFTER_CANDIDATE: u32 = 9;

/// Keeps the open steps up to date with the proved lemmas, until `cancel` says stop.
pub(super) fn run(work: &Work, cancel: &Cancel) {
    std::thread::sleep(HEAD_START);
    gaps::review_claims(work, cancel);
    if work.knowledge().coverage.len() < work.model.system.transitions.len() {
        coverage::run(work, false, &cancel.child(Some(COVERAGE_TIME)));
    }
    let mut rested_at = Instant::now();
    while !cancel.is_stopped() {
        gaps::review_claims(work, cancel);
        let candidates = gaps::candidates_to_review(&work.knowledge());
        if let Some(candidate) = candidates.first().filter(|_| Instant::now() >= rested_at) {
            let start = Instant::now();
            gaps::review(work, candidate, cancel);
            rested_at = Instant::now() + start.elapsed() * REST_AFTER_CANDIDATE;
        }
        std::thread::sleep(POLL);
    }
}
