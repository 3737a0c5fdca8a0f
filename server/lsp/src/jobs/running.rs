//! The running job: its start, its news, its budgets and its faults.

use std::time::{Duration, Instant};

use lsp_types::request::ShowMessageRequest;
use lsp_types::{MessageActionItem, MessageType, ShowMessageRequestParams, Url};
use pyv_ide::count;

use super::process::Process;
use super::progress::Progress;
use super::{Pause, Task};
use crate::server::Server;
use crate::worker::{Job, News};

/// A worker pulses several times a second, whatever its solvers do.
const MAX_SILENCE: Duration = Duration::from_secs(8);
/// A solver that runs this far past its deadline is ignoring it.
const GRACE: Duration = Duration::from_secs(10);
const WATCH_INTERVAL: Duration = Duration::from_millis(500);
/// A check that ends sooner shows no progress, which would only flicker.
const QUIET_CHECK: Duration = Duration::from_millis(400);
const MAX_REPLACEMENTS: usize = 2;

/// Dropping it stops the job.
pub(crate) struct Running {
    id: u64,
    pub uri: Url,
    pub task: Task,
    pub progress: Progress,
    process: Process,
    limit: Option<Duration>,
    /// Counted in steps, so that the time for which the machine or the server was suspended is left out.
    age: Duration,
    silence: Duration,
    watched_at: Instant,
}

impl Running {
    pub fn next_check(&self) -> Instant {
        self.watched_at + WATCH_INTERVAL
    }
}

impl Server {
    pub(super) fn start(&mut self, uri: &Url, task: Task) {
        let Some((document, study)) = self.documents.get(uri).and_then(|it| Some((it, it.current.as_ref()?))) else {
            return;
        };
        let limit = task.limit(self.settings.time_limit, document.plan.is_patient);
        let (source, knowledge, warm) = (study.source.clone(), study.knowledge.clone(), document.warm.clone());
        let may_infer = document.plan.may_infer(self.settings.infers);
        let job = Job { task, source, knowledge, warm, threads: self.settings.threads, limit, may_infer };
        self.jobs_started += 1;
        let (id, inbox) = (self.jobs_started, self.inbox.clone());
        self.outbox.log(
            MessageType::INFO,
            format!("{}: {} on {}", document.name(), task.verb(), count(job.threads, "thread")),
        );
        match Process::spawn(&self.executable, &job, move |news| inbox.post(move |server| server.hear(id, news))) {
            Ok(process) => {
                let mut progress = Progress::new(self.outbox.clone(), id);
                if self.client.progress && task == Task::Infer {
                    progress.show(format!("Inferring an invariant for {}", document.name()));
                }
                let (age, silence, watched_at) = (Duration::ZERO, Duration::ZERO, Instant::now());
                let uri = uri.clone();
                self.running = Some(Running { id, uri, task, progress, process, limit, age, silence, watched_at });
            }
            Err(error) => {
                self.fault(uri, format!("could not be started: {error}"));
                // Wakes the loop, which schedules again.
                self.inbox.post(|_| {});
            }
        }
    }

    fn hear(&mut self, id: u64, news: Option<News>) {
        // News from a job that was stopped may be about an earlier meaning.
        let Some(job) = self.running.as_mut().filter(|job| job.id == id) else { return };
        let Some(document) = self.documents.get_mut(&job.uri) else { return };
        job.silence = Duration::ZERO;
        match news {
            Some(News::Pulse { resident_bytes }) => {
                if let Some(limit) = self.settings.memory_limit_mib.filter(|limit| resident_bytes >> 20 > *limit) {
                    let uri = job.uri.clone();
                    self.fault(&uri, format!("passed its memory limit of {limit} MiB"));
                }
            }
            Some(News::Log(line)) => self.outbox.log(MessageType::INFO, format!("{}: {line}", document.name())),
            Some(News::Progress(message)) => job.progress.report(message),
            Some(News::Update(update)) => {
                let Some(study) = &mut document.current else { return };
                study.knowledge.learn(update);
                if study.knowledge.is_checked {
                    document.forget_previous();
                }
                document.published.is_due = true;
            }
            Some(News::Done { gave_up }) => {
                document.plan.finish(job.task, gave_up);
                document.published.is_due = true;
                self.running = None;
            }
            None => {
                let (uri, ending) = (job.uri.clone(), job.process.ending());
                self.fault(&uri, ending);
            }
        }
    }

    /// Holds the worker to its time, as the settings are now.
    pub fn watch_worker(&mut self) {
        let Some(job) = &mut self.running else { return };
        let step = std::mem::replace(&mut job.watched_at, Instant::now()).elapsed().min(2 * WATCH_INTERVAL);
        job.age += step;
        job.silence += step;
        match (job.task, self.documents.get_mut(&job.uri)) {
            (Task::Check, Some(document)) => {
                document.plan.time_checking += step;
                if self.client.progress && job.age > QUIET_CHECK {
                    job.progress.show(format!("Checking {}", document.name()));
                }
            }
            (Task::Infer, _) => self.time_spent += step,
            _ => {}
        }
        let uri = job.uri.clone();
        if job.silence > MAX_SILENCE || job.limit.is_some_and(|limit| job.age > limit.saturating_add(GRACE)) {
            self.fault(&uri, "stopped responding".to_owned());
        } else if job.task == Task::Infer && self.settings.time_limit.is_some_and(|limit| self.time_spent >= limit) {
            self.run_out_of_time(uri);
        }
    }

    /// The budget is shared, so every file that is waiting for inference pauses too.
    fn run_out_of_time(&mut self, uri: Url) {
        let waiting = self.documents.values().filter(|it| self.activity(it).task == Some(Task::Infer));
        let waiting: Vec<Url> = waiting.map(|it| it.uri.clone()).collect();
        for document in self.documents.values_mut().filter(|it| waiting.contains(&it.uri)) {
            document.plan.pause = Some(Pause::OutOfTime);
        }
        let seconds = self.settings.time_limit.unwrap_or_default().as_secs_f64();
        self.offer_to_go_on(uri, MessageType::INFO, &format!("inference reached its time limit of {seconds} s"));
    }

    /// `what` completes "the solver process".
    fn fault(&mut self, uri: &Url, what: String) {
        self.running = None;
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.published.is_due = true;
        document.plan.faults += 1;
        let problem = format!("the solver process {what}");
        if document.plan.faults <= MAX_REPLACEMENTS {
            let message = format!("{}: {problem}. A new one goes on with the lemmas proved so far.", document.name());
            return self.outbox.show(MessageType::WARNING, message);
        }
        document.plan.pause = Some(Pause::Faults(what));
        document.current.iter_mut().for_each(|study| study.knowledge.give_up(&problem));
        document.forget_previous();
        self.offer_to_go_on(uri.clone(), MessageType::ERROR, &format!("{problem} again, so work is paused"));
    }

    fn offer_to_go_on(&self, uri: Url, typ: MessageType, why: &str) {
        let Some(document) = self.documents.get(&uri) else { return };
        let lemmas = count(document.current.as_ref().map_or(0, |study| study.knowledge.lemmas.len()), "lemma");
        let message = format!("{}: {why}, with {lemmas} proved.", document.name());
        let actions = Some(vec![MessageActionItem { title: "Keep going".to_owned(), properties: Default::default() }]);
        self.outbox.request::<ShowMessageRequest>(
            ShowMessageRequestParams { typ, message, actions },
            move |server, answer| {
                if answer.flatten().is_some() {
                    server.resume(&uri).ok();
                }
            },
        );
    }
}
