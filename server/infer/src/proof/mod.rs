//! From lemmas that are inductive in small universes to a proof that a user may see.

mod candidate;
mod conclude;
mod gate;
mod publish;
mod simpler;
mod trim;

pub use conclude::conclude;
pub use publish::publish;
