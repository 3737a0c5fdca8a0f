//! `$/progress` for one job.

use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
};

use crate::wire::Outbox;

/// Dropping it ends the progress.
pub(crate) struct Progress {
    pub token: ProgressToken,
    outbox: Outbox,
    is_requested: bool,
    has_begun: bool,
    message: String,
}

impl Progress {
    pub fn new(outbox: Outbox, job: u64) -> Self {
        let token = ProgressToken::String(format!("pyv/{job}"));
        Self { token, outbox, is_requested: false, has_begun: false, message: String::new() }
    }

    /// Asks the client to show it. Only the first call counts.
    pub fn show(&mut self, title: String) {
        if std::mem::replace(&mut self.is_requested, true) {
            return;
        }
        let token = self.token.clone();
        let params = WorkDoneProgressCreateParams { token: token.clone() };
        self.outbox.request::<WorkDoneProgressCreate>(params, move |server, answer| {
            if answer.is_none() {
                return;
            }
            let begin = WorkDoneProgressBegin { title, cancellable: Some(true), ..Default::default() };
            send(&server.outbox, &token, WorkDoneProgress::Begin(begin));
            match server.running.as_mut().filter(|job| job.progress.token == token) {
                Some(job) => job.progress.has_begun = true,
                None => send(&server.outbox, &token, WorkDoneProgress::End(WorkDoneProgressEnd::default())),
            }
        });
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
