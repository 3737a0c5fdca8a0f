//! The order of work on one meaning of a file: check, explain briefly, infer, review, explain thoroughly, cover.

use std::time::Duration;

use pyv_ide::{Knowledge, TrackedModel};

use crate::worker::{Questions, Task, claims_to_review};

pub(crate) const RESTART_ADVICE: &str =
    "pyv was upgraded or removed while it was running. Restart the editor to go on.";

/// Inference waits this long for the rest of a check that has found it a goal,
const WAIT_WITH_GOAL: Duration = Duration::from_secs(1);
/// and this long for the next finding of one that has not.
const WAIT_FOR_FINDING: Duration = Duration::from_secs(3);

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub pause: Option<Pause>,
    /// Whether the user asked for inference, which overrides the setting.
    pub is_requested: bool,
    /// Whether the check may take the whole time limit.
    pub is_patient: bool,
    /// Whether inference starts without waiting for the end of the check, which then goes on beside it.
    pub is_check_slow: bool,
    pub is_inferred: bool,
    pub is_reviewed: bool,
    pub is_covered: bool,
    pub is_explained_briefly: bool,
    pub is_explained: bool,
    /// Workers lost.
    pub faults: usize,
    pub time_checking: Duration,
    pub time_since_finding: Duration,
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
        let needs_review = || !self.is_reviewed && !claims_to_review(&tracked.model, &tracked.knowledge).is_empty();
        let searches = !self.is_inferred && self.is_open(tracked) && self.may_infer(infers);
        match self.pause {
            _ if self.has_no_workers() => None,
            _ if tracked.knowledge.search.is_blocking() => Some(Task::Block),
            Some(Pause::Stopped) => needs_review().then_some(Task::Review),
            _ if searches && self.is_check_slow => Some(Task::Infer),
            _ if !tracked.knowledge.is_checked => Some(Task::Check),
            _ if searches && !self.is_explained_briefly && has_questions() => {
                Some(Task::Explain { is_thorough: false })
            }
            _ if searches => Some(Task::Infer),
            _ if needs_review() => Some(Task::Review),
            _ if !self.is_explained && has_questions() => Some(Task::Explain { is_thorough: true }),
            _ => (!self.is_covered).then_some(Task::Cover),
        }
    }

    /// Counts a step of the time that the check takes.
    pub fn note_checking(&mut self, step: Duration, knowledge: &Knowledge) {
        self.time_checking += step;
        self.time_since_finding += step;
        let has_goal = knowledge.unproved().next().is_some();
        self.is_check_slow |= has_goal && self.time_checking > WAIT_WITH_GOAL
            || knowledge.has_pending() && self.time_since_finding > WAIT_FOR_FINDING;
    }

    /// The questions that a search raises as it goes must not interrupt it, and it outdates any review.
    pub fn note_inferring(&mut self) {
        (self.is_explained_briefly, self.is_reviewed) = (true, false);
    }

    /// Whether some claim may still be settled by more work.
    pub fn is_open(&self, tracked: &TrackedModel) -> bool {
        !tracked.knowledge.is_checked || !self.is_inferred && tracked.knowledge.has_goals()
    }

    pub fn has_no_workers(&self) -> bool {
        matches!(self.pause, Some(Pause::Faults(_) | Pause::Upgraded))
    }

    pub fn may_infer(&self, infers: bool) -> bool {
        self.pause.is_none() && (infers || self.is_requested)
    }

    pub fn finish(&mut self, task: Task) {
        match task {
            Task::Check | Task::Block => {}
            Task::Review => self.is_reviewed = true,
            Task::Cover => self.is_covered = true,
            Task::Explain { is_thorough } => (self.is_explained_briefly, self.is_explained) = (true, is_thorough),
            // New lemmas may answer what was left open.
            Task::Infer => (self.is_inferred, self.is_explained) = (true, false),
        }
    }
}
