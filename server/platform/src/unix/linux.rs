//! Processes on Linux.

use std::process::Command;
use std::time::Duration;

use crate::Usage;

pub(crate) fn tie_to_parent(command: &mut Command) {
    let parent = std::process::id();
    let ask_for_signal = move || {
        // SAFETY: these calls are async-signal-safe and take no pointer.
        unsafe {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            // The parent may have died before the request above.
            if libc::getppid() as u32 != parent {
                libc::_exit(1);
            }
        }
        Ok(())
    };
    // SAFETY: the closure neither allocates nor takes a lock.
    unsafe { std::os::unix::process::CommandExt::pre_exec(command, ask_for_signal) };
}

/// The kernel kills tied children by itself.
pub(crate) fn kill_children_of(_: u32) {}

/// Not every kernel lists a process's children, so this reads each process's parent.
pub(crate) fn descendants() -> Vec<u32> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let pids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let mut unrelated: Vec<(u32, u32)> = pids.filter_map(|pid| Some((pid, parent_of(pid)?))).collect();
    let (mut found, mut unvisited) = (Vec::new(), vec![std::process::id()]);
    while let Some(ancestor) = unvisited.pop() {
        for (child, _) in unrelated.extract_if(.., |(_, parent)| *parent == ancestor) {
            found.push(child);
            unvisited.push(child);
        }
    }
    found
}

fn parent_of(pid: u32) -> Option<u32> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse().ok()
}

pub(crate) fn usage_of(pid: u32) -> Option<Usage> {
    let read = |name: &str| std::fs::read_to_string(format!("/proc/{pid}/{name}")).ok();
    let (status, stat) = (read("status")?, read("stat")?);
    let bytes = |field: &str| -> Option<u64> {
        let kibibytes = status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?;
        Some(kibibytes.parse::<u64>().ok()? * 1024)
    };
    // The command's name may hold spaces, so fields are counted from its closing bracket.
    let user_and_system = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    let ticks: u64 = user_and_system.filter_map(|it| it.parse::<u64>().ok()).sum();
    // SAFETY: takes no pointer.
    let ticks_per_second = u64::try_from(unsafe { libc::sysconf(libc::_SC_CLK_TCK) }).ok()?;
    Some(Usage {
        resident_bytes: bytes("VmRSS:")?,
        peak_resident_bytes: bytes("VmHWM:")?,
        cpu: Duration::from_millis((ticks * 1000).checked_div(ticks_per_second)?),
    })
}
