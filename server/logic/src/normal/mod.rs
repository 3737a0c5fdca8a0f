//! The normal form that grounding, instantiation and the wording of lemmas start from: negation at
//! the atoms, and every quantifier as far in as it goes.
//!
//! No verdict rests on it. What is found with its help is checked against the formulas as they were stated.

mod miniscope;
mod negation;

pub use miniscope::miniscope;
pub use negation::{Equivalences, TooLarge, negation_normal_form};
