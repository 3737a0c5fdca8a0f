//! Background work: which file gets the solver, and the worker that it runs in.

mod event;
mod installation;
mod process;
mod progress;
mod running;
mod scheduler;
mod steer;

pub(crate) use installation::Installation;
pub(crate) use process::Process;
pub(crate) use scheduler::Scheduler;
