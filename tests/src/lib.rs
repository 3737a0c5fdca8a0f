//! What the tests and the benchmarks share.

pub mod editor;
pub mod processes;
pub mod waits;
