//! Windows.

use std::ffi::c_void;
use std::io;
use std::path::PathBuf;
use std::process::Command;

use crate::Usage;

const BELOW_NORMAL_PRIORITY_CLASS: u32 = 0x4000;

/// `PROCESS_MEMORY_COUNTERS`.
#[repr(C)]
#[derive(Default)]
struct MemoryCounters {
    size: u32,
    page_faults: u32,
    peak_working_set: usize,
    working_set: usize,
    pools_and_page_file: [usize; 6],
}

// All in kernel32, which the standard library links.
unsafe extern "system" {
    safe fn GetCurrentProcess() -> *mut c_void;
    fn SetPriorityClass(process: *mut c_void, class: u32) -> i32;
    fn TerminateProcess(process: *mut c_void, code: u32) -> i32;
    fn K32GetProcessMemoryInfo(process: *mut c_void, counters: *mut MemoryCounters, size: u32) -> i32;
}

pub(crate) fn lower_priority() {
    // SAFETY: the handle of the current process is always valid.
    unsafe { SetPriorityClass(GetCurrentProcess(), BELOW_NORMAL_PRIORITY_CLASS) };
}

pub(crate) fn tie_to_parent(_: &mut Command) {}

/// Resident bytes, now and at their peak.
pub(crate) fn own_memory() -> Option<(u64, u64)> {
    let mut counters = MemoryCounters::default();
    // SAFETY: the handle is valid, and the size is that of the struct.
    let filled = unsafe { K32GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size_of_val(&counters) as u32) };
    (filled != 0).then_some((counters.working_set as u64, counters.peak_working_set as u64))
}

pub(crate) fn usage_of(_: u32) -> Option<Usage> {
    None
}

/// A process that was started to ignore Ctrl-C goes on doing so: Windows then calls no handler.
pub(crate) fn on_interrupt(handler: impl FnMut() + Send + 'static) -> io::Result<()> {
    ctrlc::set_handler(handler).map_err(io::Error::other)
}

pub(crate) fn survive_file_size_limit() {}

pub(crate) fn exit_now(code: i32) -> ! {
    // SAFETY: the handle of the current process is always valid.
    unsafe { TerminateProcess(GetCurrentProcess(), code as u32) };
    std::process::exit(code)
}

pub(crate) fn cache_home() -> Option<PathBuf> {
    std::env::var_os("LOCALAPPDATA").map(PathBuf::from)
}
