//! Runs many checks on a few threads, so that a hard one holds up no other.

use std::collections::VecDeque;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use pyv_logic::Cancel;

use crate::ask::Asker;
use crate::{Settings, Status};

const FIRST_SLICE: Duration = Duration::from_secs(2);
pub(crate) const STACK_BYTES: usize = 64 << 20;

/// Decides jobs `0..count`. While others wait, a job gets a slice of time, and then goes to the
/// back of the queue for a longer one with a new seed.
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
    let work = || {
        while let Some((job, round, is_last)) = next() {
            let limit = (!is_last).then(|| FIRST_SLICE * 3u32.saturating_pow(round));
            let settings = Settings { seed: settings.seed.wrapping_add(round.into()), ..settings };
            let asker = Asker { slice: cancel.child(limit), ..Asker::new(settings, cancel) };
            let status = decide(job, &asker);
            if matches!(status, Status::Unknown(_)) && asker.slice.is_stopped() && !cancel.is_stopped() {
                queue().push_back((job, round + 1));
            } else {
                on_result(job, results[job].get_or_init(|| status));
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..settings.threads.min(count) {
            // If the system refuses a thread, the others do its share.
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
        }
        work();
    });
    results.into_iter().map(|result| result.into_inner().unwrap_or(Status::Cancelled)).collect()
}
