//! Linux and macOS.

use std::io;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use crate::Usage;

pub(crate) fn lower_priority() {
    // SAFETY: takes no pointer. A failure leaves the priority as it was.
    unsafe { libc::nice(10) };
}

#[cfg(target_os = "linux")]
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

#[cfg(not(target_os = "linux"))]
pub(crate) fn tie_to_parent(_: &mut Command) {}

/// Resident bytes, now and at their peak.
pub(crate) fn own_memory() -> Option<(u64, u64)> {
    if let Some(usage) = usage_of(std::process::id()) {
        return Some((usage.resident_bytes, usage.peak_resident_bytes));
    }
    let mut usage = std::mem::MaybeUninit::<libc::rusage>::uninit();
    // SAFETY: the pointer is valid, and the call fills the struct if it succeeds.
    let usage = unsafe { (libc::getrusage(libc::RUSAGE_SELF, usage.as_mut_ptr()) == 0).then(|| usage.assume_init()) }?;
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let peak = u64::try_from(usage.ru_maxrss).ok()? * unit;
    Some((peak, peak))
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

pub(crate) fn on_interrupt(mut handler: impl FnMut() + Send + 'static) -> io::Result<()> {
    // The thread comes first: a signal that is caught with nobody to hear of it would stop nothing.
    let mut signals = signal_hook::iterator::Signals::new::<_, libc::c_int>([])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| handler()))?;
    let mut wanted = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
    wanted.try_for_each(|signal| handle.add_signal(signal))
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills in the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

pub(crate) fn survive_file_size_limit() {
    // SAFETY: takes no pointer, and installs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

pub(crate) fn exit_now(code: i32) -> ! {
    // SAFETY: takes no pointer and never returns.
    unsafe { libc::_exit(code) }
}

pub(crate) fn cache_home() -> Option<PathBuf> {
    let configured = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let below_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    configured.or_else(|| Some(std::env::home_dir()?.join(below_home)))
}
