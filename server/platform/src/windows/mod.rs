//! Windows.

mod processes;

use std::io;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

pub(crate) use processes::{descendants, kill_children_of, tie_to_parent, usage_of};
use windows_sys::Win32::Foundation::{ERROR_LOCK_VIOLATION, ERROR_SHARING_VIOLATION, TRUE};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::Threading::{
    BELOW_NORMAL_PRIORITY_CLASS, GetCurrentProcess, GetPriorityClass, IDLE_PRIORITY_CLASS, SetPriorityClass,
    TerminateProcess,
};
use windows_sys::core::BOOL;

static INTERRUPT_HANDLER: Mutex<Option<Box<dyn FnMut() + Send>>> = Mutex::new(None);

pub(crate) fn lower_priority() {
    // SAFETY: the handle of the current process is always valid.
    unsafe {
        if GetPriorityClass(GetCurrentProcess()) != IDLE_PRIORITY_CLASS {
            SetPriorityClass(GetCurrentProcess(), BELOW_NORMAL_PRIORITY_CLASS);
        }
    }
}

/// A process that was started to ignore Ctrl-C goes on doing so: Windows then calls no handler.
pub(crate) fn on_interrupt(handler: impl FnMut() + Send + 'static) -> io::Result<()> {
    *INTERRUPT_HANDLER.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(handler));
    // SAFETY: the function lives as long as the process.
    let is_set = unsafe { SetConsoleCtrlHandler(Some(on_console_event), TRUE) } != 0;
    if is_set { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Windows calls this on a new thread.
extern "system" fn on_console_event(event: u32) -> BOOL {
    if let Some(handler) = INTERRUPT_HANDLER.lock().unwrap_or_else(PoisonError::into_inner).as_mut() {
        handler();
    }
    if event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT {
        return TRUE;
    }
    // The console is closing, and to return would end the process at once, perhaps in the middle of a rewrite.
    // Waiting gives it a few seconds to end by itself.
    loop {
        std::thread::park();
    }
}

pub(crate) fn survive_file_size_limit() {}

pub(crate) fn is_in_use(error: &io::Error) -> bool {
    error.raw_os_error().is_some_and(|code| [ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION].contains(&(code as u32)))
}

/// Access is also denied to a rename over a file that is open, and to a file that is just being replaced.
pub(crate) fn may_be_in_use(error: &io::Error) -> bool {
    is_in_use(error) || error.kind() == io::ErrorKind::PermissionDenied
}

pub(crate) fn exit_now(code: i32) -> ! {
    // SAFETY: the handle of the current process is always valid.
    unsafe { TerminateProcess(GetCurrentProcess(), code as u32) };
    std::process::exit(code)
}

pub(crate) fn cache_home() -> Option<PathBuf> {
    let configured = std::env::var_os("LOCALAPPDATA").map(PathBuf::from).filter(|path| path.is_absolute());
    configured.or_else(|| Some(std::env::home_dir()?.join(r"AppData\Local")))
}
