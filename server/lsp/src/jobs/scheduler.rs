//! Gives the solver to the file that needs it most, and holds its worker to the user's limits.

use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::{MessageType, ProgressToken, Url};
use pyv_ide::{Update, count};
use serde_json::Value;

use super::event::{Event, Post};
use super::installation::Installation;
use super::process::Process;
use super::progress::Progress;
use super::running::Running;
use crate::document::Document;
use crate::outbox::{Offer, Outbox};
use crate::plan::{Activity, Pause, Plan, RESTART_ADVICE};
use crate::settings::Settings;
use crate::worker::{Job, News, Task, VERSION};
use crate::workspace::Workspace;

/// Most checks take less, so a file in the background may have this long before the active one's inference.
const HEAD_START: Duration = Duration::from_secs(2);
/// A check that ends sooner shows no progress, which would only flicker.
const QUIET_CHECK: Duration = Duration::from_millis(400);
/// A worker that is lost more often than this would most likely be lost again.
const MAX_REPLACEMENTS: usize = 2;

pub(crate) struct Scheduler {
    outbox: Outbox,
    post: Post,
    settings: Settings,
    pub shows_progress: bool,
    installation: Installation,
    has_asked_for_restart: bool,
    /// One job at a time has all the threads and all the memory.
    running: Option<Running>,
    jobs_started: u64,
    /// Inference since the user last changed a model or asked for more.
    time_spent: Duration,
}

impl Scheduler {
    /// `post` is called on any thread, and must bring each event to [`Self::handle`].
    pub fn new(outbox: Outbox, post: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self {
            outbox,
            post: Arc::new(post),
            settings: Settings::default(),
            shows_progress: false,
            installation: Installation::of_this_process(),
            has_asked_for_restart: false,
            running: None,
            jobs_started: 0,
            time_spent: Duration::ZERO,
        }
    }

    pub fn configure(&mut self, settings: &Value) {
        let threads = self.settings.threads;
        self.settings.update(settings);
        if self.settings.threads != threads {
            self.running = None;
        }
    }

    pub fn drop_job_of(&mut self, uri: &Url) {
        self.running.take_if(|job| job.uri == *uri);
    }

    /// The file has a new meaning, which ends its job and renews the budget.
    pub fn start_over(&mut self, uri: &Url) {
        self.drop_job_of(uri);
        self.time_spent = Duration::ZERO;
    }

    /// When [`Self::watch_worker`] is due, if there is a worker.
    pub fn next_check(&self) -> Option<Instant> {
        self.running.as_ref().map(Running::next_check)
    }

    pub fn activity(&self, document: &Document) -> Activity {
        let is_running = self.running.as_ref().is_some_and(|job| job.uri == document.uri);
        // Work under way goes on through an edit, since the next keystroke may bring its meaning back.
        let tracked = document.current.as_ref().filter(|tracked| is_running || !tracked.is_stale);
        let (plan, infers) = (&document.plan, self.settings.infers);
        let is_open = tracked.is_some_and(|tracked| plan.is_open(tracked));
        let is_searching = is_open && plan.may_infer(infers);
        let task = tracked.and_then(|tracked| plan.next(tracked, infers));
        Activity { task, is_running, is_searching, is_paused: is_open && !is_searching && task != Some(Task::Check) }
    }

    /// Starts the most urgent job, in place of the running one if need be.
    pub fn schedule(&mut self, workspace: &mut Workspace) {
        let wanted = workspace.documents.values().filter_map(|document| {
            let Activity { task, is_running, .. } = self.activity(document);
            let (task, is_active) = (task?, workspace.active() == Some(&document.uri));
            let is_short = task == Task::Check && document.plan.time_checking < HEAD_START;
            let keeps_solver = is_active && self.running.as_ref().is_some_and(|job| is_running && job.task == task);
            Some(((!keeps_solver, !is_short, !is_active, !is_running), &document.uri, task))
        });
        let next = wanted.min_by_key(|(rank, ..)| *rank).map(|(_, uri, task)| (uri.clone(), task));
        if next != self.running.as_ref().map(|job| (job.uri.clone(), job.task)) {
            self.running = None;
            workspace.republish_all();
            if let Some((uri, task)) = next {
                self.start(workspace, &uri, task);
            }
        }
    }

    /// Goes on with paused work, or else tries again what was left undecided.
    pub fn resume(&mut self, workspace: &mut Workspace, uri: &Url) -> Result<(), String> {
        let is_paused = workspace.documents.get(uri).is_some_and(|document| self.activity(document).is_paused);
        let document = workspace.documents.get_mut(uri).ok_or("Open a model first.")?;
        let tracked =
            document.current.as_mut().filter(|it| !it.is_stale).ok_or("Work starts once the text has no errors.")?;
        let is_patient = !is_paused && tracked.knowledge.reopen();
        if !is_paused && !is_patient && tracked.knowledge.gave_up.is_none() && !document.plan.is_open(tracked) {
            return Err("There is nothing left to search for.".to_owned());
        }
        tracked.knowledge.gave_up = None;
        document.plan = Plan { is_requested: true, is_patient, ..Plan::default() };
        document.needs_publishing = true;
        self.time_spent = Duration::ZERO;
        self.has_asked_for_restart = false;
        Ok(())
    }

    pub fn stop(&mut self, workspace: &mut Workspace, uri: &Url) -> Result<(), String> {
        let task = workspace.documents.get(uri).and_then(|document| self.activity(document).task);
        let document = task.and(workspace.documents.get_mut(uri)).ok_or("Nothing is running for this file.")?;
        // A search that is stopped still gets to show what it has left open.
        document.plan.is_reviewed = task != Some(Task::Infer);
        document.current.iter_mut().for_each(|it| drop(it.knowledge.search.block.take_if(|it| it.result.is_none())));
        document.plan.pause = Some(Pause::Stopped);
        document.needs_publishing = true;
        self.outbox.log(MessageType::INFO, format!("{}: stopped", document.name()));
        Ok(())
    }

    pub fn cancel_progress(&mut self, workspace: &mut Workspace, token: &ProgressToken) {
        if let Some(uri) = self.running.as_ref().filter(|job| job.progress.token == *token).map(|job| job.uri.clone()) {
            self.stop(workspace, &uri).ok();
        }
    }

    pub fn handle(&mut self, workspace: &mut Workspace, event: Event) {
        match event {
            Event::News { job, news } => self.hear(workspace, job, news),
            Event::ProgressCreated { token, title } => {
                Progress::begin(&self.outbox, &token, title, self.running.as_mut().map(|job| &mut job.progress));
            }
            // An offer that is out of date needs no excuse.
            Event::KeepGoing(uri) => drop(self.resume(workspace, &uri)),
            Event::Wake => {}
        }
    }

    fn start(&mut self, workspace: &mut Workspace, uri: &Url, task: Task) {
        let Some(document) = workspace.documents.get(uri) else { return };
        let Some(tracked) = &document.current else { return };
        let job = Job {
            version: VERSION.to_owned(),
            task,
            source: tracked.source.clone(),
            reading: tracked.reading.clone(),
            knowledge: tracked.knowledge.clone(),
            warm: document.warm.clone(),
            threads: self.settings.threads,
            limit: task.limit(self.settings.time_limit, document.plan.is_patient),
            check_limit: Task::Check.limit(self.settings.time_limit, document.plan.is_patient),
            work_limit: self.settings.work_limit,
            may_infer: document.plan.may_infer(self.settings.infers),
        };
        self.jobs_started += 1;
        let (id, post) = (self.jobs_started, self.post.clone());
        self.outbox.log(
            MessageType::INFO,
            format!("{}: {} on {}", document.name(), task.verb(), count(job.threads, "thread")),
        );
        match Process::spawn(self.installation.executable(), &job, move |news| post(Event::News { job: id, news })) {
            Ok(process) => {
                let mut progress = Progress::new(self.outbox.clone(), self.post.clone(), id);
                if self.shows_progress && task == Task::Infer {
                    progress.show(format!("Inferring an invariant for {}", document.name()));
                }
                self.running = Some(Running::new(id, uri.clone(), &job, progress, process));
            }
            Err(error) => {
                self.lose_worker(workspace, uri, format!("could not be started: {error}"));
                (self.post)(Event::Wake);
            }
        }
    }

    fn hear(&mut self, workspace: &mut Workspace, id: u64, news: Option<News>) {
        // News from a job that was stopped may be about an earlier meaning.
        let Some(job) = self.running.as_mut().filter(|job| job.id == id) else { return };
        let Some(document) = workspace.documents.get_mut(&job.uri) else { return };
        job.silence = Duration::ZERO;
        match news {
            Some(News::Pulse { resident_bytes }) => {
                if let Some(limit) = self.settings.memory_limit_mib.filter(|limit| resident_bytes >> 20 > *limit) {
                    let uri = job.uri.clone();
                    self.fault(workspace, &uri, format!("passed its memory limit of {limit} MiB"));
                }
            }
            Some(News::Log(line)) => self.outbox.log(MessageType::INFO, format!("{}: {line}", document.name())),
            Some(News::Progress(message)) => job.progress.report(message),
            Some(News::Answers(answers)) => document.warm.keep_answers(answers),
            Some(News::Update(update)) => {
                if matches!(update, Update::Findings(_)) {
                    document.plan.time_since_finding = Duration::ZERO;
                }
                let Some(tracked) = &mut document.current else { return };
                tracked.knowledge.learn(update);
                if tracked.knowledge.is_checked {
                    document.forget_previous();
                }
                document.needs_publishing = true;
            }
            Some(News::Done { gave_up }) => {
                if let (Task::Infer, Some(tracked)) = (job.task, &mut document.current) {
                    tracked.knowledge.gave_up = gave_up;
                }
                document.plan.finish(job.task);
                document.needs_publishing = true;
                self.running = None;
            }
            None => {
                let (uri, ending) = (job.uri.clone(), job.process.ending());
                self.lose_worker(workspace, &uri, ending);
            }
        }
    }

    /// Holds the worker to its time, as the settings are now.
    pub fn watch_worker(&mut self, workspace: &mut Workspace) {
        let Some(job) = &mut self.running else { return };
        let step = job.count_time();
        match (job.task, workspace.documents.get_mut(&job.uri)) {
            (Task::Check, Some(document)) => {
                document.current.iter().for_each(|tracked| document.plan.note_checking(step, &tracked.knowledge));
                if self.shows_progress && job.age > QUIET_CHECK {
                    job.progress.show(format!("Checking {}", document.name()));
                }
            }
            (Task::Infer, Some(document)) => {
                self.time_spent += step;
                document.plan.note_inferring();
            }
            _ => {}
        }
        let uri = job.uri.clone();
        if job.is_unresponsive() {
            self.fault(workspace, &uri, "stopped responding".to_owned());
        } else if job.task == Task::Infer && self.settings.time_limit.is_some_and(|limit| self.time_spent >= limit) {
            self.run_out_of_time(workspace, &uri);
        }
    }

    /// The budget is shared, so every file that is waiting for inference pauses too.
    fn run_out_of_time(&self, workspace: &mut Workspace, uri: &Url) {
        for document in workspace.documents.values_mut().filter(|it| self.activity(it).task == Some(Task::Infer)) {
            document.plan.pause = Some(Pause::OutOfTime);
        }
        let seconds = self.settings.time_limit.unwrap_or_default().as_secs_f64();
        if let Some(document) = workspace.documents.get(uri) {
            self.offer_to_go_on(
                document,
                MessageType::INFO,
                &format!("inference reached its time limit of {seconds} s"),
            );
        }
    }

    /// After an upgrade, no new worker would fare better.
    fn lose_worker(&mut self, workspace: &mut Workspace, uri: &Url, what: String) {
        if !self.installation.has_changed() {
            return self.fault(workspace, uri, what);
        }
        self.running = None;
        let Some(document) = workspace.documents.get_mut(uri) else { return };
        document.give_up(Pause::Upgraded, "pyv was upgraded or removed, so the editor needs a restart");
        if !std::mem::replace(&mut self.has_asked_for_restart, true) {
            self.outbox.show(MessageType::WARNING, RESTART_ADVICE);
        }
    }

    /// `what` completes "the solver process".
    fn fault(&mut self, workspace: &mut Workspace, uri: &Url, what: String) {
        self.running = None;
        let Some(document) = workspace.documents.get_mut(uri) else { return };
        document.needs_publishing = true;
        document.plan.faults += 1;
        let problem = format!("the solver process {what}");
        if document.plan.faults <= MAX_REPLACEMENTS {
            let message = format!("{}: {problem}. A new one goes on with the lemmas proved so far.", document.name());
            return self.outbox.show(MessageType::WARNING, message);
        }
        document.give_up(Pause::Faults(what), &problem);
        self.offer_to_go_on(document, MessageType::ERROR, &format!("{problem} again, so work is paused"));
    }

    fn offer_to_go_on(&self, document: &Document, typ: MessageType, why: &str) {
        let lemmas =
            count(document.current.as_ref().map_or(0, |tracked| tracked.knowledge.search.lemmas.len()), "lemma");
        let message = format!("{}: {why}, with {lemmas} proved.", document.name());
        let offer = Offer { message, button: "Keep going", without_button: "To go on, run the command pyv.continue." };
        let (uri, post) = (document.uri.clone(), self.post.clone());
        self.outbox.offer(typ, offer, move || post(Event::KeepGoing(uri)));
    }
}
