//! Processes on macOS.

use std::process::Command;
use std::time::Duration;

use crate::Usage;

/// More than a worker has: one cvc5 for each of its threads.
const MAX_CHILDREN: usize = 512;

/// `mach_timebase_info_data_t`: a tick is `numerator / denominator` nanoseconds.
#[repr(C)]
struct Timebase {
    numerator: u32,
    denominator: u32,
}

// In libSystem. The `libc` crate has deprecated its own declaration.
unsafe extern "C" {
    safe fn mach_timebase_info(timebase: &mut Timebase) -> libc::c_int;
}

pub(crate) fn tie_to_parent(_: &mut Command) {}

pub(crate) fn kill_children_of(parent: u32) {
    for pid in descendants_of(parent) {
        // SAFETY: takes no pointer.
        unsafe { libc::kill(pid as libc::pid_t, libc::SIGKILL) };
    }
}

pub(crate) fn descendants() -> Vec<u32> {
    descendants_of(std::process::id())
}

fn descendants_of(parent: u32) -> Vec<u32> {
    let mut pids: [libc::pid_t; MAX_CHILDREN] = [0; MAX_CHILDREN];
    // SAFETY: the size is that of the buffer.
    unsafe { libc::proc_listchildpids(parent as libc::pid_t, pids.as_mut_ptr().cast(), size_of_val(&pids) as i32) };
    // What was not filled in is still 0, which `kill` would take for our whole process group.
    let children = pids.into_iter().filter(|&pid| pid > 0).map(|pid| pid as u32);
    children.flat_map(|child| std::iter::once(child).chain(descendants_of(child))).collect()
}

/// The memory is the footprint that Activity Monitor shows, which counts compressed pages too.
pub(crate) fn usage_of(pid: u32) -> Option<Usage> {
    // SAFETY: all zeros is a valid struct, and it is the one that this flavour fills.
    let info = unsafe {
        let mut info: libc::rusage_info_v4 = std::mem::zeroed();
        (libc::proc_pid_rusage(pid as libc::pid_t, libc::RUSAGE_INFO_V4, (&raw mut info).cast()) == 0).then_some(info)
    }?;
    let mut timebase = Timebase { numerator: 1, denominator: 1 };
    mach_timebase_info(&mut timebase);
    let ticks = Duration::from_nanos(info.ri_user_time + info.ri_system_time);
    Some(Usage {
        resident_bytes: info.ri_phys_footprint,
        peak_resident_bytes: info.ri_lifetime_max_phys_footprint,
        cpu: ticks.checked_mul(timebase.numerator)?.checked_div(timebase.denominator)?,
    })
}
