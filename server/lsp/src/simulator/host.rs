//! The thread that keeps each file's run, and passes one request at a time to a worker that it keeps warm.

use std::collections::HashMap;
use std::process::Command;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use lsp_types::Url;
use serde_json::Value;
use tokio::sync::oneshot;

use super::messages::{Job, ROLE_VARIABLE, Reply, Run, TIME_LIMIT};
use super::order::Order;
use crate::commands::Excuse;
use crate::jobs::{Installation, Process};
use crate::settings::Settings;
use crate::worker::VERSION;

/// A worker that is this far past its time limit is ignoring it.
const GRACE: Duration = Duration::from_secs(5);
/// Grounding takes some tens of MiB in this time.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);
/// A worker that is not asked for this long gives its memory back.
const MAX_IDLE: Duration = Duration::from_secs(600);

/// The reply to come. Dropping it cancels a request that has not begun.
pub(crate) type Pending = oneshot::Receiver<Reply>;

type Errand = Box<dyn FnOnce(&mut Host) + Send>;

/// The server's end. None of its methods waits.
pub(crate) struct Simulator {
    errands: Sender<Errand>,
}

impl Simulator {
    pub fn new() -> Self {
        let (errands, queue) = mpsc::channel();
        let installation = Installation::of_this_process();
        let host = move || Host { installation, settings: Settings::default(), runs: HashMap::new(), worker: None };
        // Without the thread, each request fails with an internal error.
        std::thread::Builder::new().spawn(move || host().run(&queue)).ok();
        Self { errands }
    }

    fn post(&self, errand: impl FnOnce(&mut Host) + Send + 'static) {
        self.errands.send(Box::new(errand)).ok();
    }

    pub fn submit(&self, order: Result<Order, Excuse>) -> Pending {
        let (reply, pending) = oneshot::channel();
        self.post(move |host| {
            if !reply.is_closed() {
                reply.send(order.and_then(|it| host.fill(it)).unwrap_or_else(Reply::refusal)).ok();
            }
        });
        pending
    }

    pub fn configure(&self, settings: &Value) {
        let settings = settings.clone();
        self.post(move |host| host.settings.update(&settings));
    }

    /// The file has been closed.
    pub fn forget(&self, uri: &Url) {
        let uri = uri.clone();
        self.post(move |host| {
            host.runs.remove(&uri);
            host.worker.take_if(|_| host.runs.is_empty());
        });
    }
}

struct Host {
    installation: Installation,
    settings: Settings,
    runs: HashMap<Url, Run>,
    worker: Option<Worker>,
}

struct Worker {
    process: Process,
    /// `None` when its output ends.
    replies: Receiver<Option<Reply>>,
}

impl Host {
    fn run(mut self, errands: &Receiver<Errand>) {
        loop {
            let next = match self.worker {
                Some(_) => errands.recv_timeout(MAX_IDLE),
                None => errands.recv().map_err(RecvTimeoutError::from),
            };
            match next {
                Ok(errand) => errand(&mut self),
                Err(RecvTimeoutError::Timeout) => self.worker = None,
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn fill(&mut self, Order { uri, task, counterexample }: Order) -> Result<Reply, Excuse> {
        let job =
            Job { version: VERSION.to_owned(), task, run: counterexample.or_else(|| self.runs.get(&uri).cloned()) };
        let mut reply = self.exchange(&job).map_err(|what| match self.installation.has_changed() {
            true => "pyv was replaced or removed while it ran. Restart the language server.".to_owned(),
            false => format!("The simulator's process {what}. Nothing has changed. Smaller sorts may help."),
        })?;
        self.runs.extend(reply.run.take().map(|run| (uri, run)));
        Ok(reply)
    }

    /// An error completes "the process", which is then gone.
    fn exchange(&mut self, job: &Job) -> Result<Reply, String> {
        // A worker says nothing unasked, but for its end.
        let mut worker = match self.worker.take().filter(|it| it.replies.try_recv().is_err()) {
            Some(worker) => worker,
            None => self.start_worker().map_err(|error| format!("could not be started: {error}"))?,
        };
        worker.process.send(job).map_err(|error| format!("could not be asked: {error}"))?;
        // Counted in looks, so that the time for which the machine was suspended is left out.
        for _ in 0..(TIME_LIMIT + GRACE).as_millis() / WATCH_INTERVAL.as_millis() {
            let heard = worker.replies.recv_timeout(WATCH_INTERVAL);
            let mib = worker.process.resident_bytes().unwrap_or(0) >> 20;
            if let Some(limit) = self.settings.memory_limit_mib.filter(|&limit| mib > limit) {
                return Err(format!("took more than the {limit} MiB of pyv.memoryLimit"));
            }
            match heard {
                Ok(Some(reply)) => {
                    self.worker = Some(worker);
                    return Ok(reply);
                }
                Ok(None) | Err(RecvTimeoutError::Disconnected) => return Err(worker.process.ending()),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Err(format!("did not answer in {} s", (TIME_LIMIT + GRACE).as_secs()))
    }

    fn start_worker(&self) -> std::io::Result<Worker> {
        let ((sender, replies), mut pyv) = (mpsc::channel(), Command::new(self.installation.executable()));
        pyv.env(ROLE_VARIABLE, "1");
        Ok(Worker { process: Process::start(pyv, move |reply| drop(sender.send(reply)))?, replies })
    }
}
