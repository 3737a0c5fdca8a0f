//! From lemmas that are inductive in small universes to a proof that a user may see.

mod candidate;
mod conclude;
mod gate;
mod publish;
mod recall;
mod simpler;
mod trim;
mod widen;

pub use conclude::{Outlook, conclude};
pub use publish::{publish, publish_last};
pub use recall::prove_recalled;
