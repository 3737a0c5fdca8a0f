//! Editor features as functions from a snapshot to plain data.
//!
//! Nothing here knows LSP or runs a solver. Workers fill a [`Knowledge`], and features read it.

mod actions;
mod blockers;
mod counterexample;
mod coverage;
mod diagnostics;
mod explanation;
mod hover;
mod knowledge;
pub mod language;
mod lenses;
pub mod navigation;
mod open_state;
mod proof_view;
mod replay;
mod search;
mod snapshot;
mod state_notes;
mod tracked;
mod wording;

pub use actions::{Action, Effect, actions, insert_all_lemmas, insert_conjecture, insert_lemma, insert_proof};
pub use blockers::{Blocker, Trust};
pub use counterexample::{Counterexample, CounterexampleKind};
pub use diagnostics::diagnostics;
pub use explanation::{Assertion, Excluder, Lemma, Need, Role, Route, Sample};
pub use hover::hover;
pub use knowledge::{Knowledge, Standing, Update};
pub use lenses::{Command, Lens, lenses};
pub use open_state::{BlockReport, Literal};
pub use proof_view::{Entry, EntryKind};
pub use replay::{append_trace, insert_trace, negation};
pub use search::{Block, Progress, Search};
pub use snapshot::{Mark, Snapshot};
pub use state_notes::StateNotes;
pub use tracked::TrackedModel;
pub use wording::count;
