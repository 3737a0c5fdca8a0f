//! Invariant inference: parallel IC3 with quantified separation.

mod api;

pub use api::{Ablation, Event, Logic, Options, Outcome, Progress, Stats, Verdict, Violation};
