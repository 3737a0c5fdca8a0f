//! `$/progress` for one job.

use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
};

use super::event::{Event, Post};
use crate::outbox::Outbox;
use crate::plain::inert;

/// Dropping it ends the progress.
pub(super) struct Progress {
    pub token: ProgressToken,
    outbox: Outbox,
    post: Post,
    is_requested: bool,
    has_begun: bool,
    message: String,
}

impl Progress {
    pub fn new(outbox: Outbox, post: Post, job: u64) -> Self {
        let token = ProgressToken::String(format!("pyv/{job}"));
        Self { token, outbox, post, is_requested: false, has_begun: false, message: String::new() }
    }

    /// Asks the client to show it. Only the first call counts.
    pub fn show(&mut self, title: String) {
        if std::mem::replace(&mut self.is_requested, true) {
            return;
        }
        let (token, post) = (self.token.clone(), self.post.clone());
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        self.outbox.request::<WorkDoneProgressCreate>(params, move |answer| {
            if answer.is_ok() {
                post(Event::ProgressCreated { token, title });
            }
        });
    }

    /// Begins a progress that the client has created. If its job is no longer the `running` one, it ends at once.
    pub fn begin(outbox: &Outbox, token: &ProgressToken, title: String, running: Option<&mut Self>) {
        let begin = WorkDoneProgressBegin { title: inert(&title), cancellable: Some(true), ..Default::default() };
        send(outbox, token, WorkDoneProgress::Begin(begin));
        match running.filter(|it| it.token == *token) {
            Some(progress) => progress.has_begun = true,
            None => send(outbox, token, WorkDoneProgress::End(WorkDoneProgressEnd::default())),
        }
    }

    pub fn report(&mut self, message: String) {
        if self.has_begun && message != self.message {
            self.message.clone_from(&message);
            let report = WorkDoneProgressReport { cancellable: Some(true), message: Some(message), percentage: None };
            send(&self.outbox, &self.token, WorkDoneProgress::Report(report));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.has_begun {
            send(&self.outbox, &self.token, WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        }
    }
}

fn send(outbox: &Outbox, token: &ProgressToken, value: WorkDoneProgress) {
    let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
    outbox.notify::<notification::Progress>(params);
}
