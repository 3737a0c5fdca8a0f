//! IC3 (Bradley, VMCAI 2011): push lemmas, and block the states that stand in their way.

mod backtrack;
mod block;
mod board;
mod context;
mod frames;
mod obligation;
mod push;
mod refine;
mod refute;
mod share;

pub use backtrack::backtrack;
pub use block::block;
pub use board::{Board, Counterexample};
pub use context::{Context, Race};
pub use frames::{Entry, Evidence, Level, Standing};
pub use obligation::{Obligation, OpenObligation};
pub use push::push;
pub use refute::{add_execution, sample};
pub use share::import_proved;
