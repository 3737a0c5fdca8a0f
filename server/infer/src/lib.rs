//! Invariant inference: parallel IC3 with quantified separation.

mod api;
mod board;
mod bugs;
mod conclude;
mod edges;
mod engine;
mod frames;
mod generalize;
mod knob;
mod lemma;
mod names;
mod oracle;
mod prefix_queue;
mod prefixes;
mod push;
mod readable;
mod samples;
mod stats;
mod trim;
mod worker;

pub use api::{Ablation, Event, Logic, Options, Outcome, Progress, Stats, Verdict, Violation};
pub use engine::infer;
