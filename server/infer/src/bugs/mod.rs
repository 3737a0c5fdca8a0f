//! Executions that break a goal: looking for those that sampling misses, and making each a shortest one.

mod bounded;
mod shorten;

pub use bounded::BoundedModelChecker;
pub use shorten::report;
