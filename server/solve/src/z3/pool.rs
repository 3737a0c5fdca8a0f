//! Threads that each own a Z3 context.
//!
//! A context takes as long to make as a hundred easy queries, so it outlives a query. And a caller
//! that only waits can always stop at once, even if Z3 ignores the interrupt.
//!
//! What Z3 does depends on all that its context has seen. So each calling thread has one to itself,
//! and a thread that asks the same queries in the same order gets the same answers.

use std::cell::RefCell;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, TryRecvError, channel};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use pyv_logic::{Cancel, Ticks};

use super::Prover;

/// Encoding, evaluation and Z3 all recurse on formulas.
const STACK_BYTES: usize = 64 << 20;
/// A new context clears tables of nearly this size. Faulting them in page by page is most of a small check's time.
const CONTEXT_BYTES: usize = 24 << 20;
/// Two switches of thread.
const HANDOVER: Ticks = Ticks(20_000);
/// How often a waiting caller asks whether to stop. It is also the time that a stopped job has to wind up.
pub(crate) const POLL: Duration = Duration::from_millis(50);

type Job = Box<dyn FnOnce(&mut Prover) + Send>;

thread_local! {
    static OWN: RefCell<Option<Worker>> = const { RefCell::new(None) };
}

/// Left by one call of [`with_spare_solver`] for the next.
static SPARE: Mutex<Vec<Worker>> = Mutex::new(Vec::new());

/// Makes this thread's next queries independent of its earlier ones, as those of a new thread are.
pub fn start_afresh() {
    OWN.take();
}

/// Starts to make a solver in the background, for the next call of [`with_spare_solver`].
pub fn prepare_spare_solver() {
    let mut spare = SPARE.lock().unwrap_or_else(PoisonError::into_inner);
    if spare.is_empty() {
        spare.extend(Worker::spawn());
    }
}

/// For a short-lived helper thread, whose answers need not repeat: saves it the making of a solver.
pub fn with_spare_solver<T>(work: impl FnOnce() -> T) -> T {
    let spare = || SPARE.lock().unwrap_or_else(PoisonError::into_inner);
    let own = OWN.replace(spare().pop());
    let result = work();
    spare().extend(OWN.replace(own));
    result
}

/// Dropping it interrupts Z3 and ends the thread. Z3's errors are silent after an interrupt, so
/// that context is never used again.
struct Worker {
    jobs: Sender<Job>,
    _alive: Sender<()>,
}

/// A job under way. Dropping it abandons the job.
pub(crate) struct Running<T> {
    worker: Option<Worker>,
    result: Receiver<(T, Ticks)>,
    stop: Cancel,
}

pub(crate) enum Progress<T> {
    Done(T),
    Busy,
    /// The job panicked, or there is no thread to run it.
    Failed,
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.stop.cancel();
    }
}

impl<T: Send + 'static> Running<T> {
    /// The job's token stops when `cancel` does, and has what is left of this thread's budget.
    pub fn start(cancel: &Cancel, job: impl FnOnce(&mut Prover, &Cancel) -> T + Send + 'static) -> Self {
        let (stop, budget, (sender, result)) = (cancel.child(None), cancel.work_left(), channel());
        let token = stop.clone();
        let job: Job = Box::new(move |prover| {
            let began = Ticks::now();
            let value = job(prover, &budget.map_or_else(|| token.clone(), |budget| token.within(budget)));
            // Nobody listens to an abandoned job.
            sender.send((value, began.elapsed())).ok();
        });
        let worker = OWN.take().or_else(Worker::spawn).filter(|worker| worker.jobs.send(job).is_ok());
        Self { worker, result, stop }
    }

    /// Waits for at most [`POLL`]. Once the job is done, this thread spends its work.
    pub fn wait(&mut self) -> Progress<T> {
        match self.result.recv_timeout(POLL) {
            Ok((value, work)) => {
                (work + HANDOVER).spend();
                OWN.set(self.worker.take());
                Progress::Done(value)
            }
            Err(RecvTimeoutError::Timeout) => Progress::Busy,
            Err(RecvTimeoutError::Disconnected) => Progress::Failed,
        }
    }

    /// Runs a job to its end. `None` if it fails, or goes on after a request to stop or past the deadline.
    pub fn finish(cancel: &Cancel, job: impl FnOnce(&mut Prover, &Cancel) -> T + Send + 'static) -> Option<T> {
        if cancel.is_stopped() {
            return None;
        }
        let mut running = Self::start(cancel, job);
        loop {
            let is_late = cancel.is_stopped();
            match running.wait() {
                Progress::Done(value) => return Some(value),
                Progress::Busy if !is_late => {}
                Progress::Busy | Progress::Failed => return None,
            }
        }
    }
}

impl Worker {
    fn spawn() -> Option<Self> {
        let ((jobs, inbox), (alive, dropped)) = (channel(), channel());
        let builder = thread::Builder::new().name("z3".into()).stack_size(STACK_BYTES);
        builder.spawn(move || serve(inbox, dropped)).ok()?;
        Some(Self { jobs, _alive: alive })
    }
}

fn serve(inbox: Receiver<Job>, dropped: Receiver<()>) {
    pyv_platform::expect_allocations(CONTEXT_BYTES);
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
        inbox.iter().for_each(|job| job(&mut prover));
    });
}
