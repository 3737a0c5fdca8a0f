//! Z3, on threads of its own.

mod decode;
mod encode;
mod incremental;
mod pool;
mod restart;
mod warm;

pub(crate) use pool::Running;
pub(crate) use restart::Restarts;
pub(crate) use warm::Prover;
