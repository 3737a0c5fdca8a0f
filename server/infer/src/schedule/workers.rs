//! The threads of a search.

use std::thread;

use pyv_logic::{Cancel, Ticks};
use tracing::{Dispatch, dispatcher, info_span};

use crate::api::Options;
use crate::findings::Findings;
use crate::ic3::{Context, Race};
use crate::tuning;

/// Of one thread: for each race, one for each search.
type Contexts<'a> = Vec<Vec<Context<'a>>>;

/// Once one worker is done, be it by a panic, so are the others.
struct StopsAll<'a>(&'a Cancel);

impl Drop for StopsAll<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// Runs `work` on each thread until the search stops. They share what is left of the calling thread's budget.
///
/// Gives back each thread's contexts, which are slow to free.
pub fn run_workers<'a>(
    races: &'a [Race<'a>],
    findings: &Findings,
    options: &Options,
    work: impl Fn(&mut [Vec<Context>]) + Sync,
) -> Vec<Contexts<'a>> {
    let threads = options.workers();
    let share = findings.cancel.work_left().map(|left| left / threads);
    let log = dispatcher::get_default(Dispatch::clone);
    let worker = |index: usize, mut rng: fastrand::Rng| {
        let (_stops_all, _log) = (StopsAll(&findings.cancel), dispatcher::set_default(&log));
        let _span = (threads > 1).then(|| info_span!("worker", index).entered());
        let contexts = |race: &'a Race<'a>| {
            (0..race.searches.len()).map(|lane| Context::new(race, lane, rng.fork(), share)).collect()
        };
        let mut contexts: Contexts = races.iter().map(contexts).collect();
        work(&mut contexts);
        (Ticks::now(), contexts)
    };
    let mut seeds = fastrand::Rng::with_seed(options.seed);
    let (spent, contexts): (Vec<Ticks>, _) = thread::scope(|scope| {
        let start = |index: usize| {
            let (builder, rng) = (thread::Builder::new().stack_size(tuning::STACK_BYTES), seeds.fork());
            let started = builder.spawn_scoped(scope, move || worker(index, rng));
            started.inspect_err(|error| findings.explain(&format!("a thread could not be started: {error}"))).ok()
        };
        let workers: Vec<_> = (0..threads).filter_map(start).collect();
        workers.into_iter().map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))).unzip()
    });
    // A share that one worker has spent is as good as spent by all.
    (spent.into_iter().max().unwrap_or_default() * threads).spend();
    contexts
}
