//! Help with an unfinished proof, for the editor and the command line alike.
//!
//! [`PartialProof`] is what is proved, a [`Gap`] is what is open for one formula, and [`block`] turns facts of an
//! open state into a lemma.

mod block;
mod facts;
mod gap;
mod partial;
mod restore;

pub use block::{Blocking, block};
pub use facts::{all_facts, facts_that_matter};
pub use gap::{Assumptions, Gap, OpenStep};
pub use partial::{Member, Need, PartialProof};
pub use restore::restore;
