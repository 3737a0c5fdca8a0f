//! Z3, on threads of its own.

mod attempt;
mod decode;
mod encode;
mod pool;

pub(crate) use attempt::{Attempt, Prover, Start, knob};
pub(crate) use pool::Running;
