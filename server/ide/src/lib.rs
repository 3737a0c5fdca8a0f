//! Editor features as functions from a snapshot to plain data.

pub mod language;
