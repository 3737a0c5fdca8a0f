//! Processes on Windows.
//!
//! Before its first child, a process joins a job that kills its members when the last handle to it closes. Children
//! are born into that job, and the one handle closes when their parent ends, however it ends.

use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::Command;
use std::ptr::{null, null_mut};
use std::sync::LazyLock;
use std::time::Duration;

use windows_sys::Win32::Foundation::{FALSE, FILETIME};
use windows_sys::Win32::System::Console::GetConsoleCP;
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectBasicProcessIdList, JobObjectExtendedLimitInformation,
    QueryInformationJobObject, SetInformationJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::{
    CREATE_NO_WINDOW, GetCurrentProcess, GetProcessTimes, OpenProcess, PROCESS_QUERY_LIMITED_INFORMATION,
};

use crate::Usage;

/// More than a worker's job has: itself, and one cvc5 for each of its threads.
const MAX_MEMBERS: usize = 512;
/// The unit of a `FILETIME`.
const NANOSECONDS_PER_TICK: u64 = 100;

/// `None` if Windows refuses. A worker then still ends when its standard input closes.
static JOB: LazyLock<Option<OwnedHandle>> = LazyLock::new(join_new_job);

/// `JOBOBJECT_BASIC_PROCESS_ID_LIST`, with room for the list.
#[repr(C)]
struct Members {
    assigned: u32,
    listed: u32,
    ids: [usize; MAX_MEMBERS],
}

fn join_new_job() -> Option<OwnedHandle> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
    // SAFETY: the new handle is ours alone, and the class and the size are those of the struct.
    unsafe {
        let job = OwnedHandle::try_from(HandleOrNull::from_raw_handle(CreateJobObjectW(null(), null()))).ok()?;
        let has_joined = SetInformationJobObject(job.as_raw_handle(), class, (&raw const limits).cast(), size) != 0
            && AssignProcessToJobObject(job.as_raw_handle(), GetCurrentProcess()) != 0;
        has_joined.then_some(job)
    }
}

pub(crate) fn tie_to_parent(command: &mut Command) {
    LazyLock::force(&JOB);
    // SAFETY: takes no pointer.
    let has_console = unsafe { GetConsoleCP() } != 0;
    // With no console to share, each child would open a window of its own.
    if !has_console {
        command.creation_flags(CREATE_NO_WINDOW);
    }
}

/// The job does that.
pub(crate) fn kill_children_of(_: u32) {}

pub(crate) fn descendants() -> Vec<u32> {
    let Some(job) = JOB.as_ref() else { return Vec::new() };
    let mut members = Members { assigned: 0, listed: 0, ids: [0; MAX_MEMBERS] };
    let (class, size) = (JobObjectBasicProcessIdList, size_of_val(&members) as u32);
    // SAFETY: the class and the size are those of the struct. A failure leaves the list empty.
    unsafe { QueryInformationJobObject(job.as_raw_handle(), class, (&raw mut members).cast(), size, null_mut()) };
    let ids = members.ids.into_iter().take(members.listed as usize).map(|id| id as u32);
    ids.filter(|&id| id != std::process::id()).collect()
}

pub(crate) fn usage_of(pid: u32) -> Option<Usage> {
    let mut memory = PROCESS_MEMORY_COUNTERS::default();
    let [mut created, mut ended, mut kernel, mut user] = [FILETIME::default(); 4];
    let size = size_of_val(&memory) as u32;
    // SAFETY: the new handle is ours alone, and the size is that of the struct.
    let is_known = unsafe {
        let process = HandleOrNull::from_raw_handle(OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, FALSE, pid));
        let process = OwnedHandle::try_from(process).ok()?;
        K32GetProcessMemoryInfo(process.as_raw_handle(), &mut memory, size) != 0
            && GetProcessTimes(process.as_raw_handle(), &mut created, &mut ended, &mut kernel, &mut user) != 0
    };
    let ticks = |time: FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    is_known.then(|| Usage {
        resident_bytes: memory.WorkingSetSize as u64,
        peak_resident_bytes: memory.PeakWorkingSetSize as u64,
        cpu: Duration::from_nanos((ticks(kernel) + ticks(user)) * NANOSECONDS_PER_TICK),
    })
}
