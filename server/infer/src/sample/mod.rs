//! Reachable states, sampled by random executions. They are the positive constraints, and they show
//! most bugs at once.

mod frontier;
mod pool;
mod positives;
mod run;
mod sizes;

pub use pool::Pool;
pub use positives::PoolView;
pub use run::{Sample, Start};
pub use sizes::choose_sizes;
