//! Quantified separation: finds a small formula that is true in some finite structures and false in others.
//!
//! This crate knows structures, not transition systems.

mod anchor;
mod diagram;
mod encoding;
mod neighbours;
mod refute;
mod search;
mod separator;

pub use anchor::Anchor;
pub use refute::{Positives, Refuter};
pub use search::{Limits, Search, Separation, Shape};
pub use separator::{Atom, Literal, Separator};
