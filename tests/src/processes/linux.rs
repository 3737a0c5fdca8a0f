//! Processes, as Linux shows them.

use std::process::Command;

/// Its state and its parent.
fn stat(pid: u32) -> Option<(char, u32)> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.parse().ok()?, fields.next()?.parse().ok()?))
}

/// A process that has ended but is not yet reaped is not running.
pub fn is_running(pid: u32) -> bool {
    stat(pid).is_some_and(|(state, _)| !matches!(state, 'Z' | 'X'))
}

pub fn children_of(parent: u32) -> Vec<u32> {
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let pids = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    pids.filter(|&pid| stat(pid).is_some_and(|(_, it)| it == parent) && is_running(pid)).collect()
}

pub fn has_lower_priority(pid: u32, than: u32) -> bool {
    const LOWEST: i32 = 19;
    let niceness = |pid: u32| -> i32 {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).expect("it runs");
        stat.rsplit_once(')').and_then(|(_, it)| it.split_whitespace().nth(16)?.parse().ok()).expect("a number")
    };
    niceness(pid) == (niceness(than) + 10).min(LOWEST)
}

pub fn kill(pid: u32) {
    signal(pid, "KILL");
}

pub fn suspend(pid: u32) {
    signal(pid, "STOP");
}

pub fn prepare_for_interrupt(command: &mut Command) -> &mut Command {
    command
}

/// Ctrl-C.
pub fn interrupt(pid: u32) {
    signal(pid, "INT");
}

pub fn signal(pid: u32, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {pid}")]).status().expect("sh runs").success());
}
