//! Finds the lemmas that a nearly complete proof lacks, with no need of good samples: each is a clause that is
//! inductive relative to the others. It is built up from counterexamples to induction, as by the `up` of Bradley and
//! Manna, *Checking Safety by Inductive Generalization of Counterexamples to Induction* (FMCAD 2007).

mod diagram;
mod induction;
mod search;
mod task;

pub use task::{Failure, repair};
