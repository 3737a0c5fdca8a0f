//! What Linux and macOS share.

#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(not(target_os = "macos"), path = "linux.rs")]
mod processes;

use std::io;
use std::path::PathBuf;

pub(crate) use processes::{descendants, kill_children_of, tie_to_parent, usage_of};

pub(crate) fn lower_priority() {
    // SAFETY: takes no pointer. A failure leaves the priority as it was.
    unsafe { libc::nice(10) };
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

pub(crate) fn is_in_use(_: &io::Error) -> bool {
    false
}

pub(crate) fn may_be_in_use(_: &io::Error) -> bool {
    false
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
