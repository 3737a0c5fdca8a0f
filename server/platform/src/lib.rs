//! Everything that depends on the operating system.

use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

mod heap;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use heap::expect_allocations;
#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

/// What shells report for a process that Ctrl-C has ended.
const INTERRUPTED_STATUS: i32 = 130;

/// Held during work that an interrupt must not cut short.
static UNINTERRUPTED: Mutex<()> = Mutex::new(());

/// Until there is a child, looking for them is a waste.
static HAS_HAD_CHILDREN: AtomicBool = AtomicBool::new(false);

/// A virus scanner or an indexer lets go of a file well within this many waits of `BUSY_WAIT`.
const BUSY_RETRIES: usize = 50;
const BUSY_WAIT: Duration = Duration::from_millis(20);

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

/// Has the child killed when this process ends, however it ends. On Linux the end of the calling thread is enough.
///
/// macOS cannot do that. There, only [`exit_now`] and [`kill_with_children`] take the child along, and otherwise it
/// must notice that its standard input has closed.
pub fn tie_to_parent(command: &mut Command) {
    HAS_HAD_CHILDREN.store(true, Ordering::Relaxed);
    system::tie_to_parent(command);
}

/// Kills a child, and the processes that it has tied to itself.
pub fn kill_with_children(child: &mut Child) -> io::Result<()> {
    // The id of a child that has been waited for may be another's by now.
    if child.try_wait()?.is_none() {
        system::kill_children_of(child.id());
    }
    child.kill()
}

/// The physical memory that this process holds, with its tied children and theirs.
pub fn resident_bytes_with_children() -> u64 {
    let others = if HAS_HAD_CHILDREN.load(Ordering::Relaxed) { system::descendants() } else { Vec::new() };
    others.into_iter().chain([std::process::id()]).filter_map(usage_of).map(|it| it.resident_bytes).sum()
}

/// Of this process alone.
pub fn peak_resident_bytes() -> Option<u64> {
    usage_of(std::process::id()).map(|it| it.peak_resident_bytes)
}

/// Known only while the process runs.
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

/// Whether a file could not be opened because another program has it open. Only Windows refuses for that.
pub fn is_in_use(error: &io::Error) -> bool {
    system::is_in_use(error)
}

/// Opens, replaces or reads a file, and tries again for a second if another program may be in the way.
pub fn patiently<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..BUSY_RETRIES {
        match attempt() {
            Err(error) if system::may_be_in_use(&error) => std::thread::sleep(BUSY_WAIT),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Ends the process without running the solvers' static destructors, which crash while other
/// threads are solving. Nothing is flushed.
pub fn exit_now(code: i32) -> ! {
    if HAS_HAD_CHILDREN.load(Ordering::Relaxed) {
        system::kill_children_of(std::process::id());
    }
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
}
