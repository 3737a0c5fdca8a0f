//! Z3, on threads of its own.

mod attempt;
mod decode;
mod encode;
mod pool;

pub(crate) use attempt::{knob, Attempt, Outcome, Start};
pub(crate) use pool::Running;
