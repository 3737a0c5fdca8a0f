//! Threads that each own a Z3 context.
//!
//! A context takes as long to make as a hundred easy queries, so they outlive their callers. And a
//! caller that only waits can always stop at once, even if Z3 ignores the interrupt.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyv_logic::Cancel;

use super::Prover;
use crate::outcome::Outcome;

/// Encoding, evaluation and Z3 all recurse on formulas.
const STACK_BYTES: usize = 64 << 20;

type Job = Box<dyn FnOnce(&mut Prover) -> Outcome + Send>;

static IDLE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

/// Dropping it interrupts Z3 and ends the thread. Z3's errors are silent after an interrupt, so
/// that context is never used again.
struct Worker {
    jobs: Sender<Job>,
    outcomes: Receiver<Outcome>,
    _alive: Sender<()>,
}

/// A job under way. Dropping it abandons the job.
pub(crate) struct Running {
    worker: Option<Worker>,
    stop: Cancel,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

impl Running {
    /// `stop` must be the job's own token, since it is cancelled in the end.
    pub fn start(stop: Cancel, job: impl FnOnce(&mut Prover, &Cancel) -> Outcome + Send + 'static) -> Self {
        let (idle, token) = (IDLE.lock().unwrap_or_else(PoisonError::into_inner).pop(), stop.clone());
        let job: Job = Box::new(move |prover| job(prover, &token));
        Self { worker: idle.or_else(Worker::spawn).filter(|worker| worker.jobs.send(job).is_ok()), stop }
    }

    /// The outcome, if it comes within `patience`.
    pub fn wait(&mut self, patience: Duration) -> Option<Outcome> {
        let Some(worker) = &self.worker else {
            return Some(Outcome::GaveUp("a solver thread could not be started".into()));
        };
        match worker.outcomes.recv_timeout(patience) {
            Ok(outcome) => {
                IDLE.lock().unwrap_or_else(PoisonError::into_inner).extend(self.worker.take());
                Some(outcome)
            }
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Outcome::GaveUp("the solver failed".into())),
        }
    }
}

impl Worker {
    fn spawn() -> Option<Self> {
        let ((jobs, inbox), (outbox, outcomes), (alive, dropped)) = (channel(), channel(), channel());
        let builder = thread::Builder::new().name("z3".into()).stack_size(STACK_BYTES);
        builder.spawn(move || serve(inbox, outbox, dropped)).ok()?;
        Some(Self { jobs, outcomes, _alive: alive })
    }
}

fn serve(inbox: Receiver<Job>, outbox: Sender<Outcome>, dropped: Receiver<()>) {
    let context = z3::Context::thread_local();
    let handle = context.handle();
    thread::scope(move |scope| {
        let (_serving, finished) = channel::<()>();
        scope.spawn(move || {
            while dropped.recv().is_ok() {}
            // Z3 forgets an interrupt that comes between two checks.
            while finished.try_recv() == Err(TryRecvError::Empty) {
                handle.interrupt();
                thread::sleep(Duration::from_millis(5));
            }
        });
        let mut prover = Prover::default();
        for job in inbox {
            if outbox.send(job(&mut prover)).is_err() {
                break;
            }
        }
    });
}
