//! The running job, and the watch on its time.

use std::time::{Duration, Instant};

use lsp_types::Url;

use super::process::Process;
use super::progress::Progress;
use crate::worker::{Job, Task};

/// A worker pulses several times a second, whatever its solvers do.
const MAX_SILENCE: Duration = Duration::from_secs(8);
/// A solver that runs this far past its deadline is ignoring it.
const GRACE: Duration = Duration::from_secs(10);
/// Often enough for limits that are given in seconds.
const WATCH_INTERVAL: Duration = Duration::from_millis(500);

/// Dropping it stops the job.
pub(super) struct Running {
    pub id: u64,
    pub uri: Url,
    pub task: Task,
    pub progress: Progress,
    pub process: Process,
    limit: Option<Duration>,
    /// Counted in steps, so that the time for which the machine or the server was suspended is left out.
    pub age: Duration,
    pub silence: Duration,
    watched_at: Instant,
}

impl Running {
    pub fn new(id: u64, uri: Url, job: &Job, progress: Progress, process: Process) -> Self {
        let (age, silence, watched_at) = (Duration::ZERO, Duration::ZERO, Instant::now());
        Self { id, uri, task: job.task, progress, process, limit: job.limit, age, silence, watched_at }
    }

    pub fn next_check(&self) -> Instant {
        self.watched_at + WATCH_INTERVAL
    }

    /// Counts the time since the last call, and gives it.
    pub fn count_time(&mut self) -> Duration {
        let step = std::mem::replace(&mut self.watched_at, Instant::now()).elapsed().min(2 * WATCH_INTERVAL);
        self.age += step;
        self.silence += step;
        step
    }

    pub fn is_unresponsive(&self) -> bool {
        self.silence > MAX_SILENCE || self.limit.is_some_and(|limit| self.age > limit.saturating_add(GRACE))
    }
}
