//! Transition systems over small universes: evaluation, SAT queries and random simulation.
//!
//! Nothing here proves anything about unbounded sorts. It finds states, and finds them fast.

mod action;
mod building;
mod circuit;
mod compile;
mod embedding;
mod encode;
mod enumerations;
mod facts;
mod flow;
mod formula;
mod ground;
mod guess;
mod initial;
mod lens;
mod manner;
mod numbers;
mod orders;
mod sat;
mod shrink;
mod simulate;
mod space;
mod states;
mod step_program;
mod trace;
mod unrolling;
mod views;
mod words;
mod work;

pub use building::Spares;
pub use embedding::Embedding;
pub use enumerations::Enumeration;
pub use facts::facts;
pub use flow::ControlFlow;
pub use formula::Formula;
pub use initial::{Mutator, initial_states};
pub use lens::Lens;
pub use numbers::{MAX_WIDTH, Numbers, literals_in, width_for};
pub use sat::{Counter, Lit, Sat};
pub use simulate::{Run, Simulator};
pub use space::{Space, Table};
pub use states::{Block, LANES, Lanes, Layout, State, States, Truth};
pub use unrolling::Unrolling;
pub use views::View;
