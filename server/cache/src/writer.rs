//! Stores lemmas on a thread of its own, since the cache may be locked or on a slow disk.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

use pyv_logic::Cancel;

use crate::format::bounded;

/// Short enough that a user does not notice it after Ctrl-C.
const POLL: Duration = Duration::from_millis(25);
/// How long a stopped run waits for its last lemmas to be stored. It has one second in all to end.
const GRACE: Duration = Duration::from_millis(250);

/// Lemmas that could not be stored are kept, and tried again.
pub struct Writer {
    batches: Sender<Vec<String>>,
    attempts: Receiver<io::Result<()>>,
}

impl Writer {
    /// `store` is [`Cache::store`](crate::Cache::store) for one system.
    pub fn start(store: impl Fn(&[String]) -> io::Result<()> + Send + 'static) -> Self {
        let ((batches, queue), (report, attempts)) = (channel(), channel());
        let failure = report.clone();
        if let Err(error) = std::thread::Builder::new().spawn(move || write(&queue, store, &report)) {
            failure.send(Err(error)).ok();
        }
        Self { batches, attempts }
    }

    pub fn add(&self, lemmas: &[String]) {
        self.batches.send(lemmas.to_vec()).ok();
    }

    /// Waits for the rest to be stored, but only briefly once `cancel` has stopped. The outcome is that of the
    /// last attempt, which includes the lemmas of all that failed before it.
    pub fn finish(self, cancel: &Cancel) -> io::Result<()> {
        drop(self.batches);
        let (mut outcome, mut stopped_at) = (Ok(()), None);
        while !(cancel.is_stopped() && stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE) {
            match self.attempts.recv_timeout(POLL) {
                Ok(attempt) => outcome = attempt,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        outcome
    }
}

fn write(queue: &Receiver<Vec<String>>, store: impl Fn(&[String]) -> io::Result<()>, report: &Sender<io::Result<()>>) {
    let mut unsaved = Vec::new();
    let mut was_locked = false;
    loop {
        // A lock is worth waiting for again at once. Any other failure waits for more lemmas, or for the end.
        if !was_locked && let Ok(batch) = queue.recv() {
            unsaved = bounded(batch.iter().chain(&unsaved));
        }
        let is_last = loop {
            match queue.try_recv() {
                Ok(batch) => unsaved = bounded(batch.iter().chain(&unsaved)),
                Err(error) => break error == TryRecvError::Disconnected,
            }
        };
        if !unsaved.is_empty() {
            let attempt = store(&unsaved);
            was_locked = attempt.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::TimedOut);
            if attempt.is_ok() {
                unsaved.clear();
            }
            report.send(attempt).ok();
        }
        if is_last {
            return;
        }
    }
}
