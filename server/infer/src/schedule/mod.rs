//! Which worker does what. Every choice is by work done, never by the clock, so one worker repeats itself exactly.

mod agenda;
mod chores;
mod learning;
mod progress;
mod scheduler;
mod task;
mod workers;

pub use scheduler::Scheduler;
pub use task::Task;
pub use workers::run_workers;
