//! Everything that depends on the operating system.
//!
//! Only Linux is tested. The Windows module needs no Windows-only library, so test builds
//! type-check it on every system.

use std::path::PathBuf;
use std::process::Command;
use std::sync::{Mutex, PoisonError};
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

/// What shells report for a process that Ctrl-C has ended.
const INTERRUPTED_STATUS: i32 = 130;

/// Held during work that an interrupt must not cut short.
static UNINTERRUPTED: Mutex<()> = Mutex::new(());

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

/// Calls `handler`, on a thread of its own, at the first Ctrl-C, hang-up or request to terminate. The second ends
/// the process. A signal that the process was started to ignore, as by `nohup`, stays ignored. Call it only once.
pub fn on_interrupt(handler: impl Fn() + Send + 'static) {
    let mut was_interrupted = false;
    let on_signal = move || {
        if std::mem::replace(&mut was_interrupted, true) {
            let _no_work_under_way = UNINTERRUPTED.lock();
            exit_now(INTERRUPTED_STATUS);
        }
        handler();
    };
    // Without a handler the signal keeps its default effect, which is also to stop.
    system::on_interrupt(on_signal).ok();
}

/// Runs `work` to its end, however many interrupts [`on_interrupt`] sees meanwhile.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _guard = UNINTERRUPTED.lock().unwrap_or_else(PoisonError::into_inner);
    work()
}

/// Makes a write past `ulimit -f` fail as one to a full disk does. By default it kills the process.
pub fn survive_file_size_limit() {
    system::survive_file_size_limit();
}

/// Ends the process without running the solvers' static destructors, which crash while other
/// threads are solving. Nothing is flushed.
pub fn exit_now(code: i32) -> ! {
    system::exit_now(code)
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

    /// Signals belong to a whole process, so the test runs itself again as a child.
    #[test]
    fn a_second_interrupt_ends_the_process_only_after_uninterrupted_work() {
        const IS_CHILD: &str = "PYV_TEST_IS_CHILD";
        if std::env::var_os(IS_CHILD).is_some() {
            interrupt_own_work();
        }
        let name = std::thread::current().name().unwrap().to_owned();
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.args([&name, "--exact", "--nocapture"]).env(IS_CHILD, "1").output().unwrap();
        assert_eq!(output.status.code(), Some(INTERRUPTED_STATUS));
        assert!(String::from_utf8_lossy(&output.stdout).contains("the work is done"));
    }

    fn interrupt_own_work() -> ! {
        let (report, handled) = std::sync::mpsc::channel();
        on_interrupt(move || report.send(()).unwrap());
        uninterrupted(|| {
            signal_hook::low_level::raise(libc::SIGTERM).unwrap();
            handled.recv().unwrap();
            signal_hook::low_level::raise(libc::SIGTERM).unwrap();
            // Gives a faulty handler the time to end the process. A correct one passes with any delay.
            std::thread::sleep(Duration::from_millis(200));
            println!("the work is done");
        });
        std::thread::sleep(Duration::from_secs(60));
        exit_now(0)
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
