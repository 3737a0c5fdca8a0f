//! How to check, and what one check can come to.

use std::time::Duration;

use pyv_logic::{Cancel, Trace};
use pyv_solve::Answer;
use serde::{Deserialize, Serialize};

use crate::Support;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub threads: usize,
    pub seed: u64,
    /// Always assert every hypothesis, to measure what incremental queries are worth.
    pub eager: bool,
    /// Spend time on making counterexamples as small as possible.
    pub shrink: bool,
    /// How long the calling thread works alone, which spares a short run the making of more solvers.
    pub head_start: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self { threads: 1, seed: 0, eager: false, shrink: false, head_start: Duration::ZERO }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    /// For sorts of any size. `used` indexes hypotheses that suffice.
    Holds {
        used: Support,
    },
    /// With the counterexample, where there is one to show.
    Fails(Option<Trace>),
    Unknown(String),
    Cancelled,
}

impl Status {
    /// What a check comes to without being begun, if `cancel` says stop.
    pub(crate) fn if_stopped(cancel: &Cancel) -> Option<Self> {
        Answer::if_stopped(cancel).map(|answer| match answer {
            Answer::Unknown(reason) => Self::Unknown(reason),
            _ => Self::Cancelled,
        })
    }

    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds { .. })
    }

    pub fn fails(&self) -> bool {
        matches!(self, Self::Fails(_))
    }
}
