//! Quantified separation: finds a small formula that is true in some finite structures and false in others.
//!
//! The problem and its SAT encoding are from Koenig, Padon, Immerman and Aiken, *First-Order Quantified
//! Separators* (PLDI 2020). The form of the matrix, and constraints shared between prefixes, are from
//! sections 3 and 4 of Koenig, Padon, Shoham and Aiken (TACAS 2022).
//!
//! This crate knows structures, not transition systems.

mod anchor;
mod clauses;
mod encoding;
mod neighbours;
mod positives;
mod refute;
mod search;
mod separator;
mod shape;
mod value_sets;
mod work;

pub use anchor::{Anchor, Usage};
pub use clauses::ClauseSearch;
pub use positives::Positives;
pub use refute::Refuter;
pub use search::Search;
pub use separator::{Atom, Literal, Separator, Variable};
pub use shape::{Limits, Separation, Shape};
pub use value_sets::ValueSet;
