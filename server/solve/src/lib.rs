//! Satisfiability over unbounded sorts, with Z3 and cvc5.
//!
//! This crate knows formulas and structures, and no transition system.

mod cvc5;
mod flat;
mod instantiate;
mod outcome;
mod portfolio;
mod problem;
mod query;
mod refutation;
mod shrink;
mod small;
mod smtlib;
#[cfg(test)]
mod tests;
mod z3;

pub use portfolio::{solve, solve_expecting_model};
pub use query::{Answer, Query, Settings, Witness};
pub use refutation::Refutation;
pub use shrink::shrink;
pub use smtlib::{Script, Section, script};
pub use z3::{holds, prepare_spare_solver, start_afresh, with_spare_solver};
