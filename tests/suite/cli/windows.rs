//! What only Windows does: drive letters, shells that leave wildcards alone, and files that are busy.
#![cfg(windows)]

use std::fs::{self, File};
use std::os::windows::fs::OpenOptionsExt;

use crate::support::{Ran, Scratch, example};

const UNFORMATTED: &str = "sort      s\n";
/// `FILE_SHARE_READ`: others may read the file, but neither write nor replace it.
const SHARE_READ: u32 = 1;

fn count_files(scratch: &Scratch) -> usize {
    fs::read_dir(scratch.path("")).unwrap().count()
}

#[test]
fn a_path_may_have_a_drive_letter_either_slash_or_the_verbatim_prefix() {
    let scratch = Scratch::with("");
    let plain = scratch.path("m.pyv").display().to_string();
    assert_eq!(&plain[1..3], r":\");
    for path in [&plain, &plain.replace('\\', "/"), &format!(r"\\?\{plain}")] {
        scratch.write("m.pyv", UNFORMATTED);
        scratch.run(&["fmt", path]).expect(0, &[]);
        assert_eq!((scratch.read("m.pyv").as_str(), count_files(&scratch)), ("sort s\n", 1), "{path}");
        assert_eq!(scratch.run(&["check", path, "--json"]).json()["file"], path.as_str());
    }
}

#[test]
fn wildcards_are_expanded() {
    let scratch = Scratch::with(UNFORMATTED);
    scratch.write("other.pyv", UNFORMATTED);
    scratch.run(&["fmt", "--check", "*.pyv"]).expect(1, &["m.pyv: not formatted", "other.pyv: not formatted"]);
}

#[test]
fn a_file_that_another_program_holds_or_that_is_read_only_is_left_alone() {
    let scratch = Scratch::with(UNFORMATTED);
    let held = File::options().read(true).share_mode(SHARE_READ).open(scratch.path("m.pyv")).unwrap();
    scratch.run(&["fmt", "m.pyv"]).expect(2, &["cannot write m.pyv: another program has it open"]);
    let mut permissions = held.metadata().unwrap().permissions();
    drop(held);
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("m.pyv"), permissions).unwrap();
    scratch.run(&["fmt", "m.pyv"]).expect(2, &["cannot write m.pyv: it is read-only"]);
    assert_eq!((scratch.read("m.pyv").as_str(), count_files(&scratch)), (UNFORMATTED, 1));
}

#[test]
fn a_rewrite_keeps_hard_links_and_needs_no_reader_to_leave() {
    let scratch = Scratch::with(UNFORMATTED);
    fs::hard_link(scratch.path("m.pyv"), scratch.path("twin.pyv")).unwrap();
    let _reader = File::open(scratch.path("m.pyv")).unwrap();
    scratch.run(&["fmt", "m.pyv"]).expect(0, &[]);
    assert_eq!((scratch.read("twin.pyv").as_str(), count_files(&scratch)), ("sort s\n", 2));
}

#[test]
fn the_cache_is_in_the_local_application_data_and_survives_a_busy_file() {
    let scratch = Scratch::with(example("commit.pyv"));
    let infer = || {
        let mut command = scratch.command(&["infer", "m.pyv"]);
        Ran::from(command.env_remove("PYV_CACHE_DIR").env("LOCALAPPDATA", scratch.path("local")).output().unwrap())
    };
    let files =
        || Vec::from_iter(fs::read_dir(scratch.path(r"local\pyv\lemmas")).unwrap().map(|it| it.unwrap().path()));
    infer().expect(0, &[]);
    let before = files();
    let stored = before.iter().find(|it| it.extension().is_some_and(|it| it == "json")).unwrap();
    let _held = File::options().read(true).share_mode(SHARE_READ).open(stored).unwrap();
    infer().expect(0, &["lemmas were not cached", "safe"]);
    assert_eq!(files(), before);
}
