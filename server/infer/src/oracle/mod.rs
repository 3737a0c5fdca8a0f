//! Where counterexamples come from.

mod finite;
mod question;
mod start;
mod step;

pub use finite::{FiniteSat, missed_counterexamples};
pub use question::{Consecution, Hypotheses, Initiation, Oracle, Step, Stopped, Support};
