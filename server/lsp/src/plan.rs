//! The order of work on one meaning of a file: check, explain briefly, infer, explain thoroughly.

use std::time::Duration;

use pyv_ide::TrackedModel;

use crate::worker::{Questions, Task};

pub(crate) const RESTART_ADVICE: &str =
    "pyv was upgraded or removed while it was running. Restart the editor to go on.";

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub pause: Option<Pause>,
    /// Whether the user asked for inference, which overrides the setting.
    pub is_requested: bool,
    /// Whether the check may take the whole time limit.
    pub is_patient: bool,
    pub is_inferred: bool,
    pub is_explained_briefly: bool,
    pub is_explained: bool,
    /// Workers lost.
    pub faults: usize,
    pub time_checking: Duration,
}

#[derive(Debug)]
pub(crate) enum Pause {
    Stopped,
    OutOfTime,
    /// With what the last worker did, as in "crashed".
    Faults(String),
    /// The binary that workers are started from is gone, or of another version.
    Upgraded,
}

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

impl Plan {
    pub fn next(&self, tracked: &TrackedModel, infers: bool) -> Option<Task> {
        let has_questions = || !Questions::open(&tracked.model, &tracked.knowledge).is_empty();
        match self.pause {
            Some(Pause::Stopped | Pause::Faults(_) | Pause::Upgraded) => None,
            _ if !tracked.knowledge.is_checked => Some(Task::Check),
            _ if !self.is_explained_briefly && has_questions() => Some(Task::Explain { is_thorough: false }),
            _ if self.is_open(tracked) && self.may_infer(infers) => Some(Task::Infer),
            _ if !self.is_explained && has_questions() => Some(Task::Explain { is_thorough: true }),
            _ => None,
        }
    }

    /// Whether some claim may still be settled by more work.
    pub fn is_open(&self, tracked: &TrackedModel) -> bool {
        !tracked.knowledge.is_checked || !self.is_inferred && tracked.knowledge.has_goals()
    }

    pub fn may_infer(&self, infers: bool) -> bool {
        self.pause.is_none() && (infers || self.is_requested)
    }

    pub fn finish(&mut self, task: Task) {
        match task {
            Task::Check => {}
            Task::Explain { is_thorough } => (self.is_explained_briefly, self.is_explained) = (true, is_thorough),
            // New lemmas may answer what was left open.
            Task::Infer => (self.is_inferred, self.is_explained) = (true, false),
        }
    }
}
