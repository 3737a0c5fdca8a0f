//! Background work: what each file needs next, and which file gets the solver.

mod plan;
mod process;
mod progress;
mod running;

use std::time::Duration;

use lsp_types::{MessageType, ProgressToken, Url};
pub(crate) use plan::{Pause, Plan};
pub(crate) use running::Running;

use crate::document::Document;
use crate::server::Server;
pub(crate) use crate::worker::Task;

/// Most checks take less, so a file in the background may have this long before the active one's inference.
const HEAD_START: Duration = Duration::from_secs(2);

/// What is going on for one document.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Activity {
    /// Running, or next in line.
    pub task: Option<Task>,
    pub is_running: bool,
    /// Whether inference is running or about to.
    pub is_searching: bool,
    /// Whether there is work that waits for `pyv.continue`.
    pub is_paused: bool,
}

impl Server {
    pub fn activity(&self, document: &Document) -> Activity {
        let is_running = self.running.as_ref().is_some_and(|job| job.uri == document.uri);
        // Work under way goes on through an edit, since the next keystroke may bring its meaning back.
        let study = document.current.as_ref().filter(|study| is_running || !study.is_stale);
        let (plan, infers) = (&document.plan, self.settings.infers);
        let is_open = study.is_some_and(|study| plan.is_open(study));
        let is_searching = is_open && plan.may_infer(infers);
        let task = study.and_then(|study| plan.next(study, infers));
        Activity { task, is_running, is_searching, is_paused: is_open && !is_searching && task != Some(Task::Check) }
    }

    /// Starts the most urgent job, in place of the running one if need be.
    pub fn schedule(&mut self) {
        let wanted = self.documents.values().filter_map(|document| {
            let Activity { task, is_running, .. } = self.activity(document);
            let (task, is_active) = (task?, self.active.as_ref() == Some(&document.uri));
            let is_short = task == Task::Check && document.plan.time_checking < HEAD_START;
            let keeps_solver = is_active && self.running.as_ref().is_some_and(|job| is_running && job.task == task);
            Some(((!keeps_solver, !is_short, !is_active, !is_running), &document.uri, task))
        });
        let next = wanted.min_by_key(|(rank, ..)| *rank).map(|(_, uri, task)| (uri.clone(), task));
        if next != self.running.as_ref().map(|job| (job.uri.clone(), job.task)) {
            self.running = None;
            self.documents.values_mut().for_each(|document| document.published.is_due = true);
            if let Some((uri, task)) = next {
                self.start(&uri, task);
            }
        }
    }

    /// Goes on with paused work, or else tries again what was left undecided.
    pub fn resume(&mut self, uri: &Url) -> Result<(), String> {
        let is_paused = self.documents.get(uri).is_some_and(|document| self.activity(document).is_paused);
        let document = self.documents.get_mut(uri).ok_or("Open a model first.")?;
        let study =
            document.current.as_mut().filter(|it| !it.is_stale).ok_or("Work starts once the text has no errors.")?;
        let is_patient = !is_paused && study.knowledge.reopen();
        if !is_paused && !is_patient && document.plan.gave_up.is_none() && !document.plan.is_open(study) {
            return Err("There is nothing left to search for.".to_owned());
        }
        document.plan = Plan { is_requested: true, is_patient, ..Plan::default() };
        document.published.is_due = true;
        self.time_spent = Duration::ZERO;
        Ok(())
    }

    pub fn stop(&mut self, uri: &Url) -> Result<(), String> {
        let is_busy = self.documents.get(uri).is_some_and(|document| self.activity(document).task.is_some());
        let document = self.documents.get_mut(uri).filter(|_| is_busy).ok_or("Nothing is running for this file.")?;
        document.plan.pause = Some(Pause::Stopped);
        document.published.is_due = true;
        self.outbox.log(MessageType::INFO, format!("{}: stopped", document.name()));
        Ok(())
    }

    pub fn cancel_progress(&mut self, token: &ProgressToken) {
        if let Some(uri) = self.running.as_ref().filter(|job| job.progress.token == *token).map(|job| job.uri.clone()) {
            self.stop(&uri).ok();
        }
    }
}
