//! The front end for Ivy: from the text of a model to a transition system, and from lemmas back to text.
//!
//! | Pass | Gives |
//! | --- | --- |
//! | `syntax`, `sources` | A tree for the file, and for each that it includes |
//! | `expand` | One list of declarations with full names, without modules or objects |
//! | `elaborate` | A `program`, whose terms have types |
//! | `isolate` | What each isolate sees, assumes and guarantees |
//! | `translate` | One transition system for them all |
//!
//! `lemmas` and `import` print what comes of it, as Ivy and as mypyvy.

mod analysis;
mod elaborate;
mod expand;
mod graph;
mod import;
mod isolate;
mod lemmas;
mod outline;
mod program;
mod report;
mod sources;
mod syntax;
mod translate;
mod wording;

pub use analysis::{Analysis, analyze};
pub use lemmas::{Ivy, fragment_warning, print};
pub use outline::{Entry, EntryKind};
pub use report::Occurrence;
pub use sources::{Includes, ReadInclude};
