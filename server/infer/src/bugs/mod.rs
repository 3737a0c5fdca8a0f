//! Executions that break a goal: looking for those that sampling misses, and making each a shortest one.

mod bounded;
mod prune;
mod shorten;
mod wide;

pub use bounded::BoundedModelChecker;
pub use shorten::report;
pub use wide::check_with_wide_numbers;
