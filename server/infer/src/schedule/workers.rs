//! The threads of a search.

use std::thread;

use pyv_logic::{Cancel, Ticks};
use tracing::{Dispatch, dispatcher, info_span};

use crate::ic3::{Context, Search};
use crate::tuning;

/// Once one worker is done, be it by a panic, so are the others.
struct StopsAll<'a>(&'a Cancel);

impl Drop for StopsAll<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `work` on each thread until the search stops. They share what is left of the calling thread's budget.
pub fn run_workers(search: &Search, work: impl Fn(&mut Context) + Sync) {
    let (findings, threads) = (search.problem.findings, search.problem.threads());
    let share = findings.cancel.work_left().map(|left| left / threads);
    let log = dispatcher::get_default(Dispatch::clone);
    let worker = |index: usize, rng: fastrand::Rng| {
        let (_stops_all, _log) = (StopsAll(&findings.cancel), dispatcher::set_default(&log));
        let _span = (threads > 1).then(|| info_span!("worker", index).entered());
        let cancel = share.map_or(findings.cancel.clone(), |share| findings.cancel.within(share));
        work(&mut Context::new(search, rng, cancel));
        Ticks::now()
    };
    let mut seeds = fastrand::Rng::with_seed(search.problem.options.seed);
    let longest = thread::scope(|scope| {
        let start = |index: usize| {
            let (builder, rng) = (thread::Builder::new().stack_size(tuning::STACK_BYTES), seeds.fork());
            let started = builder.spawn_scoped(scope, move || worker(index, rng));
            started.inspect_err(|error| findings.give_up(&format!("a thread could not be started: {error}"))).ok()
        };
        let workers: Vec<_> = (0..threads).filter_map(start).collect();
        workers.into_iter().map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))).max()
    });
    // A share that one worker has spent is as good as spent by all.
    (longest.unwrap_or_default() * threads).spend();
}
