//! Reachable states, sampled by random executions. They are the positive constraints, and they show
//! most bugs at once.

mod explore;
mod frontier;
mod novelty;
mod pool;
mod positives;
mod run;
mod runner;
mod samples;
mod sizes;
mod starved;

pub use pool::Pool;
pub use positives::PoolView;
pub use run::{Epoch, Sample, Start};
pub use samples::Samples;
pub use sizes::{choose_sizes, survey_sizes};
