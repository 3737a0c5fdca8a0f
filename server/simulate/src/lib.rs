//! Runs a model one step at a time, over a small universe.
//!
//! A SAT solver proposes each state, so an update may be any formula. Nothing that it proposes leaves this crate
//! before the plain evaluator has replayed it. A run is a plain [`Trace`](pyv_logic::Trace), which the caller keeps.

mod carry;
mod goal;
mod query;
mod refusal;
mod simulator;
mod wishes;

pub use carry::Carried;
pub use refusal::{Obstacle, Refusal};
pub use simulator::{Enabled, Simulator, is_initial};
