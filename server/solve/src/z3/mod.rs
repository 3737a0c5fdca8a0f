//! Z3, on threads of its own.

mod arithmetic;
mod decode;
mod encode;
mod incremental;
mod meter;
mod pool;
mod restart;
mod stock;
mod warm;

pub use arithmetic::holds;
pub(crate) use arithmetic::holds_here;
pub(crate) use incremental::Core;
pub(crate) use meter::affordable;
pub(crate) use pool::{POLL, Progress, Running};
pub use pool::{prepare_spare_solver, start_afresh, with_spare_solver};
pub(crate) use restart::Restarts;
pub(crate) use stock::refutes_at_once;
pub(crate) use warm::Prover;
