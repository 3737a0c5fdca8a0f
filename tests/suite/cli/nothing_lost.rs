//! What a rewrite, a hang-up or a fault in the cache must not cost the user.
#![cfg(target_os = "linux")]

use std::ffi::{CStr, CString};
use std::fs::{self, File};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};

use pyv_tests::editor::endless_model;
use pyv_tests::processes::signal;

use super::{cache_files, wait_until};
use crate::support::{Ran, Scratch, example, skipped};

/// The user `nobody` on most systems. It need not exist.
const OTHER_USER: u32 = 65534;

/// Each command that rewrites `m.pyv`, with a text that it changes.
fn rewrites() -> [(&'static [&'static str], String); 3] {
    [
        (&["fmt", "m.pyv"], "sort      s\n".into()),
        (&["migrate", "m.pyv", "--write"], "mutable relation p\ntransition t() modifies p\n  p <-> !old(p)\n".into()),
        (&["infer", "m.pyv", "--write", "--no-cache"], example("commit.pyv")),
    ]
}

fn is_root() -> bool {
    // SAFETY: takes no pointer.
    unsafe { libc::geteuid() == 0 }
}

/// Runs pyv so that permissions bind it. Root stays the owner of its files, but gets none of its privileges.
fn run_unprivileged(mut command: Command) -> Ran {
    let drop_privileges = || {
        // SAFETY: takes no pointer.
        let failed = unsafe { libc::prctl(libc::PR_SET_SECUREBITS, libc::SECBIT_NOROOT as libc::c_ulong) } != 0;
        if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
    };
    if is_root() {
        // SAFETY: the closure neither allocates nor takes a lock.
        unsafe { command.pre_exec(drop_privileges) };
    }
    command.output().unwrap().into()
}

fn chmod(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

fn count_files(folder: impl AsRef<Path>) -> usize {
    fs::read_dir(folder).unwrap().count()
}

fn set_attribute(path: &Path, name: &CStr, value: &[u8]) -> io::Result<()> {
    let path = CString::new(path.as_os_str().as_bytes())?;
    // SAFETY: the strings end in a zero, and the length is that of the value.
    let failed = unsafe { libc::setxattr(path.as_ptr(), name.as_ptr(), value.as_ptr().cast(), value.len(), 0) } != 0;
    if failed { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn attribute(path: &Path, name: &CStr) -> Option<Vec<u8>> {
    let (path, mut value) = (CString::new(path.as_os_str().as_bytes()).unwrap(), [0_u8; 256]);
    // SAFETY: the strings end in a zero, and the length is that of the buffer.
    let length = unsafe { libc::getxattr(path.as_ptr(), name.as_ptr(), value.as_mut_ptr().cast(), value.len()) };
    Some(value[..usize::try_from(length).ok()?].to_vec())
}

/// `user::rw-, user:nobody:rw-, group::r--, mask::rw-, other::---`, as Linux stores it.
fn access_control_list() -> Vec<u8> {
    const VERSION: u32 = 2;
    const NO_ID: u32 = u32::MAX;
    let entries = [(0x01, 6, NO_ID), (0x02, 6, OTHER_USER), (0x04, 4, NO_ID), (0x10, 6, NO_ID), (0x20, 0, NO_ID)];
    let words = entries.into_iter().flat_map(|(tag, rights, id): (u32, u32, u32)| [tag | rights << 16, id]);
    [VERSION].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

#[test]
fn a_file_that_only_others_may_write_is_refused() {
    for (arguments, text) in rewrites() {
        let scratch = Scratch::with(&text);
        chmod(scratch.path("m.pyv"), 0o466);
        run_unprivileged(scratch.command(arguments)).expect(2, &["cannot write m.pyv: permission denied"]);
        assert_eq!((scratch.read("m.pyv"), count_files(scratch.path(""))), (text, 1));
    }
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_rewritten() {
    for (arguments, text) in rewrites() {
        let (scratch, temporary) = (Scratch::with(&text), tempfile::tempdir().unwrap());
        let run = |temporary: &Path| {
            let mut command = scratch.command(arguments);
            command.env("TMPDIR", temporary);
            run_unprivileged(command)
        };
        chmod(scratch.path(""), 0o555);
        run(&scratch.path("")).expect(2, &["cannot write m.pyv: no backup of it can be made: permission denied"]);
        assert_eq!(scratch.read("m.pyv"), text);
        run(temporary.path()).expect(0, &[]);
        chmod(scratch.path(""), 0o755);
        assert_ne!(scratch.read("m.pyv"), text);
        assert_eq!(count_files(temporary), 0);
    }
}

#[test]
fn a_rewrite_keeps_hard_links_the_owner_and_the_mode() {
    for (arguments, text) in rewrites() {
        let scratch = Scratch::with(&text);
        let path = scratch.path("m.pyv");
        fs::hard_link(&path, scratch.path("twin.pyv")).unwrap();
        // Only root can set up a file of another user's.
        if is_root() {
            chown(&path, Some(OTHER_USER), Some(OTHER_USER)).unwrap();
        }
        chmod(&path, if is_root() { 0o646 } else { 0o4646 });
        let identity = || fs::metadata(&path).map(|it| (it.uid(), it.gid(), it.mode(), it.nlink())).unwrap();
        let before = identity();
        run_unprivileged(scratch.command(arguments)).expect(0, &[]);
        assert_ne!(scratch.read("m.pyv"), text);
        assert_eq!(scratch.read("twin.pyv"), scratch.read("m.pyv"));
        assert_eq!((identity(), count_files(scratch.path(""))), (before, 2));
    }
}

#[test]
fn a_rewrite_keeps_acls_and_extended_attributes() {
    for (name, value) in [(c"system.posix_acl_access", access_control_list()), (c"user.note", b"mine".into())] {
        let scratch = Scratch::with("sort      s\n");
        if let Err(error) = set_attribute(&scratch.path("m.pyv"), name, &value) {
            assert_eq!(error.kind(), io::ErrorKind::Unsupported, "{error}");
            skipped(&format!("the file system has no {name:?}"));
            continue;
        }
        scratch.run(&["fmt", "m.pyv"]).expect(0, &[]);
        assert_eq!(scratch.read("m.pyv"), "sort s\n");
        assert_eq!(attribute(&scratch.path("m.pyv"), name), Some(value));
    }
}

#[test]
fn a_file_with_too_little_room_to_grow_is_left_as_it_was() {
    let text = example("commit.pyv");
    let scratch = Scratch::with(&text);
    let room = text.len() as libc::rlim_t + 10;
    let set_limit = move || {
        // SAFETY: the pointer is valid for the call.
        unsafe { libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: room, rlim_max: room }) };
        Ok(())
    };
    let mut command = scratch.command(&["infer", "m.pyv", "--write", "--no-cache"]);
    // SAFETY: the closure neither allocates nor takes a lock.
    let ran = Ran::from(unsafe { command.pre_exec(set_limit) }.output().unwrap());
    ran.expect(2, &["cannot write m.pyv: file too large", "invariant "]);
    assert_eq!((scratch.read("m.pyv"), count_files(scratch.path(""))), (text, 1));
}

#[test]
fn a_file_that_another_run_is_writing_is_refused() {
    let scratch = Scratch::with("sort      s\n");
    let other_run = File::open(scratch.path("m.pyv")).unwrap();
    other_run.lock().unwrap();
    scratch.run(&["fmt", "m.pyv"]).expect(2, &["cannot write m.pyv: another program has locked it"]);
    assert_eq!(scratch.read("m.pyv"), "sort      s\n");
}

/// The model comes through a named pipe, so that the hang-up falls after pyv's start and before its work.
#[test]
fn a_hang_up_does_not_stop_a_run_under_nohup() {
    let scratch = Scratch::with(example("commit.pyv"));
    let script =
        r#"mkfifo pipe; nohup "$PYV" infer pipe & exec 3> pipe; kill -HUP $!; cat m.pyv >&3; exec 3>&-; wait $!"#;
    scratch.shell(script).expect(0, &["pipe: safe"]);
}

#[test]
fn a_hang_up_without_nohup_is_an_interrupt() {
    let scratch = Scratch::with(endless_model());
    let mut command = scratch.command(&["infer", "m.pyv", "--timeout=90", "--threads=1"]);
    let child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| !cache_files(&scratch).is_empty());
    signal(child.id(), "HUP");
    Ran::from(child.wait_with_output().unwrap()).expect(3, &["unknown: interrupted"]);
}

#[test]
fn a_cache_file_that_cannot_be_read_is_not_replaced() {
    let scratch = Scratch::with(example("commit.pyv"));
    scratch.run(&["infer", "m.pyv"]).expect(0, &[]);
    let (file, of_other_runs) = (cache_files(&scratch).pop().unwrap(), r#"{"version": 1, "lemmas": ["theirs"]}"#);
    fs::write(&file, of_other_runs).unwrap();
    chmod(&file, 0o200);
    run_unprivileged(scratch.command(&["infer", "m.pyv"])).expect(0, &["lemmas were not cached: permission denied"]);
    chmod(&file, 0o600);
    assert_eq!(fs::read_to_string(file).unwrap(), of_other_runs);
}
