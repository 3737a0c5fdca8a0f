//! What the server and a worker say to each other, as one line of JSON a message. Both are the same binary.

use std::sync::Arc;
use std::time::Duration;

use pyv_check::Answered;
use pyv_front::Reading;
use pyv_ide::{Knowledge, Update};
use pyv_logic::Ticks;
use serde::{Deserialize, Serialize};

use super::Warm;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    /// The server's. After an upgrade the worker's may differ, and it might then misread the rest.
    pub version: String,
    pub task: Task,
    pub source: Arc<str>,
    pub reading: Reading,
    /// Of this source, so far.
    pub knowledge: Knowledge,
    pub warm: Warm,
    pub threads: usize,
    pub limit: Option<Duration>,
    /// For the check, if inference starts before that has ended.
    pub check_limit: Option<Duration>,
    /// For inference.
    pub work_limit: Option<Ticks>,
    /// Whether an explanation may infer lemmas of its own.
    pub may_infer: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Task {
    Check,
    /// Works out ahead what hovers will show. Unless it is thorough, it must not hold inference up.
    Explain {
        is_thorough: bool,
    },
    Infer,
    /// Finds the open step of each claim that inference has left.
    Review,
    /// Looks for a lemma against the facts that the user has picked.
    Block,
    Cover,
}

impl Task {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Check => "checking",
            Self::Explain { .. } => "explaining",
            Self::Infer => "inferring",
            Self::Review => "finding open steps",
            Self::Block => "blocking a state",
            Self::Cover => "running transitions",
        }
    }

    /// Inference has none of its own: the server stops it, so that a new budget applies at once.
    pub fn limit(self, budget: Option<Duration>, is_patient: bool) -> Option<Duration> {
        let seconds = Duration::from_secs;
        match self {
            Self::Check if is_patient => budget.map(|it| it.max(seconds(10))),
            Self::Check => Some(budget.unwrap_or(Duration::MAX).clamp(seconds(10), seconds(60))),
            Self::Explain { is_thorough } => Some(seconds(if is_thorough { 30 } else { 1 })),
            Self::Review | Self::Cover => Some(seconds(10)),
            Self::Block => Some(seconds(20)),
            Self::Infer => None,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) enum News {
    /// The memory is that of the worker and of the solvers that it has started.
    Pulse {
        resident_bytes: u64,
    },
    Log(String),
    Progress(String),
    Update(Update),
    Answers(Vec<Answered>),
    Done {
        gave_up: Option<String>,
    },
}
