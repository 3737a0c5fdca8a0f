//! The warnings of `pyv infer` about what never happens, for a small share of the work that inference took.

use std::time::Instant;

use pyv_infer::Outcome;
use pyv_logic::{Cancel, Ticks};
use pyv_model::Diagnostic;

use super::Loaded;

/// Coverage may do one part in this many of a thread's work, which keeps it under a tenth of the time.
const SHARE: usize = 16;
/// However quick the proof was, as from the cache, there is time to prove a small model's transition dead. Only a
/// model with something that random runs do not reach uses more than a little of it.
const LEAST_WORK: Ticks = Ticks::millions(40);

/// Also adds what they cost to the outcome's statistics.
pub(super) fn warnings(file: &Loaded, outcome: &mut Outcome, threads: usize, cancel: &Cancel) -> Vec<Diagnostic> {
    let (time, work) = (Instant::now(), Ticks::now());
    let of_inference = Ticks(outcome.stats.get("work").map_or(0, |&it| it as u64)) / threads;
    let budget = LEAST_WORK.max(of_inference / SHARE);
    let find = || pyv_coverage::never_reached(&file.model, &*file.front_end(), &outcome.proof, budget, cancel);
    let findings = pyv_check::with_spare_solver(find);
    outcome.stats.insert("coverage_work".into(), work.elapsed().0 as f64);
    outcome.stats.insert("coverage_seconds".into(), time.elapsed().as_micros() as f64 / 1e6);
    pyv_coverage::diagnostics(&file.model, &findings)
}
