//! Words a learnt lemma the way a person would.

mod comparisons;
mod names;
mod phrase;
mod values;

pub use comparisons::with_plain_comparisons;
pub use names::name_variables;
pub use phrase::phrase;
pub use values::ValueSet;
