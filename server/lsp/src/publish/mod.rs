//! Telling the client what has changed, and only that.

mod diagnostics;
mod publisher;
mod status;

pub(crate) use publisher::Publisher;
pub(crate) use status::claim_status;
