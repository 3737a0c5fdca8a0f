//! Words a learnt lemma the way a person would.

mod names;
mod phrase;

pub use names::name_variables;
pub use phrase::phrase;
