//! The language server: documents, scheduling and the wire.
//!
//! One thread owns every document (`server`). The wire and the workers' pipes only post to it,
//! and solvers run in child processes (`worker`), so nothing that it does waits for either.
//!
//! Only `wire` knows the server. The server hands `jobs` the open documents, and hands `features`,
//! `commands`, `simulator` and `publish` a `File`: one document at one version, which they cannot change.

mod address;
mod client;
mod commands;
mod document;
mod features;
mod file;
mod jobs;
mod outbox;
mod plain;
mod plan;
mod protocol;
mod publish;
mod server;
mod settings;
mod simulator;
mod text;
mod threads;
mod wire;
mod worker;
mod workspace;

pub use wire::serve;

/// `pyv worker`: the simulator's process, or one that does a job for the scheduler.
pub fn work() -> std::process::ExitCode {
    if simulator::is_this_process() { simulator::work() } else { worker::work() }
}
