//! Invariant inference: parallel IC3 with quantified separation.

mod api;
mod board;
mod bounded;
mod bugs;
mod conclude;
mod edges;
mod engine;
mod explore;
#[cfg(test)]
mod fixtures;
mod frames;
mod frontier;
mod generalize;
mod give_up;
mod influence;
mod integers;

mod lemma;
mod names;
mod oracle;
mod oracles;
mod positives;
mod prefix_queue;
mod prefixes;
mod proof;
mod push;
mod readable;
mod refine;
mod sample;
mod samples;
mod stats;
mod trim;
mod worker;

pub use api::{Ablation, Event, Logic, Options, Outcome, Progress, Stats, Verdict, Violation};
pub use engine::infer;
