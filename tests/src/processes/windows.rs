//! Processes, as Windows shows them.

use std::os::windows::io::{AsRawHandle, FromRawHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::Command;

use windows_sys::Win32::Foundation::{FALSE, TRUE, WAIT_TIMEOUT};
use windows_sys::Win32::System::Console::{
    AttachConsole, CTRL_C_EVENT, FreeConsole, GenerateConsoleCtrlEvent, SetConsoleCtrlHandler,
};
use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW, TH32CS_SNAPPROCESS,
};
use windows_sys::Win32::System::Threading::{
    BELOW_NORMAL_PRIORITY_CLASS, CREATE_NO_WINDOW, GetPriorityClass, NORMAL_PRIORITY_CLASS, OpenProcess,
    PROCESS_ALL_ACCESS, TerminateProcess, WaitForSingleObject,
};
use windows_sys::core::BOOL;

// The documented calls suspend one thread at a time, and would miss one that starts meanwhile.
#[link(name = "ntdll")]
unsafe extern "system" {
    fn NtSuspendProcess(process: std::os::windows::io::RawHandle) -> i32;
}

fn open(pid: u32) -> Option<OwnedHandle> {
    // SAFETY: the new handle is ours alone.
    unsafe { HandleOrNull::from_raw_handle(OpenProcess(PROCESS_ALL_ACCESS, FALSE, pid)) }.try_into().ok()
}

pub fn is_running(pid: u32) -> bool {
    // SAFETY: the handle is open.
    open(pid).is_some_and(|process| unsafe { WaitForSingleObject(process.as_raw_handle(), 0) } == WAIT_TIMEOUT)
}

/// Without the hosts of consoles, which Windows starts by itself.
pub fn children_of(parent: u32) -> Vec<u32> {
    let mut entry = PROCESSENTRY32W { dwSize: size_of::<PROCESSENTRY32W>() as u32, ..Default::default() };
    let mut children = Vec::new();
    // SAFETY: the new handle is ours alone, and the entry holds its own size.
    unsafe {
        let snapshot = OwnedHandle::from_raw_handle(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0));
        let mut has_entry = Process32FirstW(snapshot.as_raw_handle(), &mut entry);
        while has_entry != FALSE {
            let is_host = String::from_utf16_lossy(&entry.szExeFile).starts_with("conhost.exe");
            if entry.th32ParentProcessID == parent && !is_host && is_running(entry.th32ProcessID) {
                children.push(entry.th32ProcessID);
            }
            has_entry = Process32NextW(snapshot.as_raw_handle(), &mut entry);
        }
    }
    children
}

pub fn has_lower_priority(pid: u32, than: u32) -> bool {
    // SAFETY: the handle is open.
    let class = |pid: u32| unsafe { GetPriorityClass(open(pid).expect("it runs").as_raw_handle()) };
    (class(pid), class(than)) == (BELOW_NORMAL_PRIORITY_CLASS, NORMAL_PRIORITY_CLASS)
}

pub fn kill(pid: u32) {
    // SAFETY: the handle is open.
    assert_ne!(unsafe { TerminateProcess(open(pid).expect("it runs").as_raw_handle(), 1) }, FALSE);
}

pub fn suspend(pid: u32) {
    // SAFETY: the handle is open.
    assert_eq!(unsafe { NtSuspendProcess(open(pid).expect("it runs").as_raw_handle()) }, 0);
}

/// Ctrl-C goes to every process of a console, so this one gets its own.
pub fn prepare_for_interrupt(command: &mut Command) -> &mut Command {
    command.creation_flags(CREATE_NO_WINDOW)
}

/// Ctrl-C, which only a process on the same console can send. So this is for `press-ctrl-c` alone.
pub fn interrupt(pid: u32) {
    extern "system" fn ignore(_: u32) -> BOOL {
        TRUE
    }
    // SAFETY: the handler lives as long as the process.
    unsafe {
        FreeConsole();
        assert_ne!(AttachConsole(pid), FALSE);
        assert_ne!(SetConsoleCtrlHandler(Some(ignore), TRUE), FALSE);
        assert_ne!(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0), FALSE);
    }
}
