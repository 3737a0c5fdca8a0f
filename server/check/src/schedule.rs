//! Runs many checks on a few threads, so that a hard one holds up no other.

use std::collections::VecDeque;
use std::panic::resume_unwind;
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::thread;

use pyv_logic::{Cancel, Ticks};

use crate::ask::Asker;
use crate::{Settings, Status};

/// Few checks take longer, and those often take far less with another seed.
const FIRST_SLICE: Ticks = Ticks::millions(2000);
/// Each slice is this many times the last, so that most of the work goes into the one that succeeds.
const SLICE_GROWTH: usize = 3;
/// Simplification and the evaluator recurse on formulas.
pub(crate) const STACK_BYTES: usize = 64 << 20;

/// Decides jobs `0..count`. While others wait, a job gets a slice of work, and then goes to the
/// back of the queue for a longer one with a new seed.
///
/// Each thread may do all the work that `cancel` has left, and the calling thread spends the sum.
pub(crate) fn run_all(
    count: usize,
    settings: Settings,
    cancel: &Cancel,
    decide: &(dyn Fn(usize, &Asker) -> Status + Sync),
    on_result: &(dyn Fn(usize, &Status) + Sync),
) -> Vec<Status> {
    let queue: Mutex<VecDeque<(usize, u32)>> = Mutex::new((0..count).map(|job| (job, 0)).collect());
    let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let next = || {
        let mut queue = queue();
        queue.pop_front().map(|(job, round)| (job, round, queue.is_empty()))
    };
    let results: Vec<OnceLock<Status>> = (0..count).map(|_| OnceLock::new()).collect();
    let work = |cancel: &Cancel| {
        while let Some((job, round, is_last)) = next() {
            let slice =
                if is_last { cancel.clone() } else { cancel.within(FIRST_SLICE * SLICE_GROWTH.saturating_pow(round)) };
            let settings = Settings { seed: settings.seed.wrapping_add(round.into()), ..settings };
            let asker = Asker { slice, ..Asker::new(settings, cancel) };
            // There may be very many jobs left, and even stating one takes time.
            let status = Status::if_stopped(cancel).unwrap_or_else(|| decide(job, &asker));
            if matches!(status, Status::Unknown(_)) && asker.slice.is_stopped() && !cancel.is_stopped() {
                queue().push_back((job, round + 1));
            } else {
                on_result(job, results[job].get_or_init(|| status));
            }
        }
    };
    let budget = cancel.work_left();
    let (is_finished, finish) = (Mutex::new(false), Condvar::new());
    let is_finished = || is_finished.lock().unwrap_or_else(PoisonError::into_inner);
    let help = || {
        drop(finish.wait_timeout_while(is_finished(), settings.head_start, |it| !*it));
        pyv_solve::with_spare_solver(|| work(&budget.map_or_else(|| cancel.clone(), |budget| cancel.within(budget))));
        Ticks::now()
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help).ok();
        let helpers: Vec<_> = (1..settings.threads.min(count)).filter_map(spawn).collect();
        work(cancel);
        *is_finished() = true;
        finish.notify_all();
        helpers.into_iter().for_each(|it| it.join().unwrap_or_else(|panic| resume_unwind(panic)).spend());
    });
    results.into_iter().map(|result| result.into_inner().unwrap_or(Status::Cancelled)).collect()
}
