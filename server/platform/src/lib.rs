//! Everything that depends on the operating system.
//!
//! Only Linux is tested. The Windows module needs no Windows-only library, so test builds
//! type-check it on every system.

use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

#[cfg(unix)]
mod unix;
#[cfg(any(windows, test))]
#[cfg_attr(not(windows), expect(dead_code, reason = "compiled here only to be type-checked"))]
mod windows;

#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

/// What a process has taken so far.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub resident_bytes: u64,
    pub peak_resident_bytes: u64,
    pub cpu: Duration,
}

/// Makes this thread, and the threads and processes that it starts later, yield to other work.
pub fn lower_priority() {
    system::lower_priority();
}

/// Has the child killed when the thread that spawns it ends, however it ends.
///
/// Only Linux can do that. Elsewhere a child must notice that its standard input has closed.
pub fn tie_to_parent(command: &mut Command) {
    system::tie_to_parent(command);
}

/// The physical memory that this process holds. On macOS it is the most that it ever held.
pub fn resident_bytes() -> Option<u64> {
    system::own_memory().map(|(now, _)| now)
}

pub fn peak_resident_bytes() -> Option<u64> {
    system::own_memory().map(|(_, peak)| peak)
}

/// Known only on Linux, and only while the process runs.
pub fn usage_of(pid: u32) -> Option<Usage> {
    system::usage_of(pid)
}

/// Calls `handler`, on a thread of its own, at the first Ctrl-C or request to terminate. The
/// second ends the process. Only the first call has any effect.
pub fn on_interrupt(handler: impl Fn() + Send + 'static) {
    let mut interrupted = false;
    // Without a handler the signal keeps its default effect, which is also to stop.
    ctrlc::set_handler(move || if std::mem::replace(&mut interrupted, true) { exit_now(130) } else { handler() }).ok();
}

/// Ends the process without running the solvers' static destructors, which crash while other
/// threads are solving. Nothing is flushed.
pub fn exit_now(code: i32) -> ! {
    system::exit_now(code)
}

/// Gives `file` the owner and group of another, as far as this user may.
pub fn copy_owner(original: &std::fs::Metadata, file: &std::fs::File) {
    system::copy_owner(original, file);
}

/// The directory in which this user's programs keep their caches.
pub fn cache_home() -> Option<PathBuf> {
    system::cache_home()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    #[test]
    fn a_tied_child_dies_with_the_thread_that_spawned_it() {
        let spawn = || {
            let mut command = Command::new("sleep");
            tie_to_parent(command.arg("60"));
            command.spawn().unwrap()
        };
        let mut child = std::thread::spawn(spawn).join().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGKILL));
    }

    #[test]
    fn resident_memory_follows_what_is_touched() {
        let before = resident_bytes().unwrap();
        let block = std::hint::black_box(vec![1_u8; 64 << 20]);
        assert!(resident_bytes().unwrap() > before + (60 << 20));
        drop(block);
        assert!(peak_resident_bytes().unwrap() > before + (60 << 20));
    }
}
