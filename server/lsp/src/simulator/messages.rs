//! What the host and its worker say to each other, as one line of JSON a message.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::TextEdit;
use pyv_front::Reading;
use pyv_logic::Trace;
use serde::{Deserialize, Serialize};

use super::protocol::{Answer, Simulate};

/// Set in the environment of a `pyv worker` that is the simulator's.
pub(super) const ROLE_VARIABLE: &str = "PYV_WORKER_SIMULATES";
/// For one request. The worker then answers with what it has.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(10);

/// A text without errors.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Source {
    pub text: Arc<str>,
    pub reading: Reading,
}

/// A trace, with the text that it is a trace of. So it means the same whatever becomes of the file.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Run {
    pub source: Source,
    pub trace: Trace,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// The server's. After an upgrade the worker's may differ, and it might then misread the rest.
    pub version: String,
    pub task: Task,
    /// The run so far, or the counterexample that the task names.
    pub run: Option<Run>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    Simulate {
        request: Simulate,
        /// Of the document.
        version: i32,
        /// `None` while the text has errors.
        present: Option<Source>,
    },
    Evaluate {
        formula: String,
        /// Then a run is evaluated as it is shown, in this text.
        present: Option<Source>,
    },
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Reply {
    pub answer: Answer,
    /// An edit, and the version of the document that it is for.
    pub insertion: Option<(i32, TextEdit)>,
    /// The run from now on, if it has changed.
    pub(super) run: Option<Run>,
}

impl Reply {
    pub(super) fn refusal(message: impl Into<String>) -> Self {
        Self { answer: Answer { message: Some(message.into()), ..Answer::default() }, ..Self::default() }
    }
}
