//! Looks at other processes, and does to them what a user or a fault would.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(windows), path = "linux.rs")]
mod system;

pub use system::*;
