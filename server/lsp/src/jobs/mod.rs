//! Background work: which file gets the solver, and the worker that it runs in.

mod event;
mod installation;
mod process;
mod progress;
mod running;
mod scheduler;

pub(crate) use scheduler::Scheduler;
