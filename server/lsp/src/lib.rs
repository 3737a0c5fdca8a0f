//! The language server: documents, scheduling and the wire.
//!
//! One thread owns every document (`server`). The wire and the workers' pipes only post to it,
//! and solvers run in child processes (`worker`), so nothing that it does waits for either.

mod capabilities;
mod commands;
mod document;
mod features;
mod jobs;
mod protocol;
mod publish;
mod server;
mod settings;
mod text;
mod wire;
mod worker;

pub use wire::serve;
pub use worker::work;

/// Terms are walked by recursion, and unoptimized frames are large.
const STACK_BYTES: usize = 64 << 20;
