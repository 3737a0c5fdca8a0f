//! The built binary, end to end.

pub mod support;
