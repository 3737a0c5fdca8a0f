//! What the server and a worker say to each other, as one line of JSON a message. Both are the same binary.

use std::sync::Arc;
use std::time::Duration;

use pyv_front::Reading;
use pyv_ide::{Knowledge, Update};
use pyv_logic::Trace;
use serde::{Deserialize, Serialize};

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
const MAX_WARM_LEMMAS: usize = 400;
const MAX_WARM_TRACES: usize = 8;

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
}

impl Task {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Check => "checking",
            Self::Explain { .. } => "explaining",
            Self::Infer => "inferring",
        }
    }

    /// Inference has none of its own: the server stops it, so that a new budget applies at once.
    pub fn limit(self, budget: Option<Duration>, is_patient: bool) -> Option<Duration> {
        let seconds = Duration::from_secs;
        match self {
            Self::Check if is_patient => budget.map(|it| it.max(seconds(10))),
            Self::Check => Some(budget.unwrap_or(Duration::MAX).clamp(seconds(10), seconds(60))),
            Self::Explain { is_thorough } => Some(seconds(if is_thorough { 30 } else { 1 })),
            Self::Infer => None,
        }
    }
}

/// What was found for earlier meanings of the file, newest first. None of it is trusted.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Warm {
    pub lemmas: Vec<String>,
    pub traces: Vec<Trace>,
}

impl Warm {
    pub fn remember(&mut self, knowledge: &Knowledge) {
        let lemmas = knowledge.lemmas.iter().chain(&knowledge.bounded).map(|it| it.text.clone());
        prepend(&mut self.lemmas, lemmas, MAX_WARM_LEMMAS);
        prepend(&mut self.traces, knowledge.violations.values().cloned(), MAX_WARM_TRACES);
    }
}

fn prepend<T: PartialEq>(list: &mut Vec<T>, newer: impl Iterator<Item = T>, most: usize) {
    for item in newer.chain(std::mem::take(list)) {
        if list.len() < most && !list.contains(&item) {
            list.push(item);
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
    Done {
        gave_up: Option<String>,
    },
}
