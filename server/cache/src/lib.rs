//! The per-user store of lemmas. What it gives back are candidates, to be checked again.

mod format;
mod store;
mod writer;

pub use store::Cache;
pub use writer::Writer;
