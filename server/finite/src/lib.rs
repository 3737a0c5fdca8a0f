//! Transition systems over small universes: evaluation, SAT queries and random simulation.
//!
//! Nothing here proves anything about unbounded sorts. It finds states, and finds them fast.

mod circuit;
mod compile;
mod encode;
mod enumerations;
mod facts;
mod formula;
mod ground;
mod initial;
mod orders;
mod sat;
mod shrink;
mod simulate;
mod space;
mod states;
mod step_program;
mod unrolling;
mod work;

pub use enumerations::Enumeration;
pub use facts::facts;
pub use formula::Formula;
pub use initial::{Mutator, initial_states};
pub use sat::{Counter, Lit, Sat};
pub use simulate::{Run, Simulator};
pub use space::{Space, Table};
pub use states::{Block, LANES, Lanes, Layout, State, States, Truth};
pub use unrolling::Unrolling;
