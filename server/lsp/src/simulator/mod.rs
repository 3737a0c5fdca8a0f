//! The simulator and the evaluator, as `docs/simulator.md` describes them.
//!
//! A request passes three places. The server's thread copies what it needs of the file (`order`). A thread of its own
//! keeps the runs and holds a worker to its limits (`host`). The worker does the work and keeps nothing that matters
//! (`worker`), so that it can be killed at any time. It does not wait its turn behind checking and inference.

mod host;
mod messages;
mod order;
mod protocol;
mod worker;

pub(crate) use host::{Pending, Simulator};
pub(crate) use messages::Reply;
pub(crate) use order::Request;
pub(crate) use protocol::{Answer, Evaluate, Simulate};
pub(crate) use worker::{is_this_process, work};
