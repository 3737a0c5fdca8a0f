//! Words a learnt lemma the way a person would.

mod comparisons;
mod names;
mod phrase;
mod text;
mod values;

pub use phrase::phrase;
pub use text::{print, word};
pub use values::ValueSet;
