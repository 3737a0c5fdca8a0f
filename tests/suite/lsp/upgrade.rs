//! A server whose installation is removed under it. Windows would not let that happen.

use std::fs;
use std::process::Command;

use super::*;
use crate::support::binary;

/// Links, not copies: a program cannot be run while another test's child still has it open for writing.
fn install() -> TempDir {
    let built = binary().parent().unwrap().to_owned();
    let folder = TempDir::new_in(&built).unwrap();
    let names = fs::read_dir(&built).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|it| it == "pyv" || it.starts_with("libz3")) {
        fs::hard_link(built.join(&name), folder.path().join(name)).unwrap();
    }
    folder
}

#[test]
fn a_server_whose_folder_is_gone_says_once_what_to_do_and_goes_on_answering() {
    let folder = install();
    let mut editor = Editor::start(Command::new(folder.path().join("pyv")), full_capabilities(), no_inference());
    folder.close().unwrap();
    for text in [LOCK, &format!("{LOCK}{LOCK_PROOF}")] {
        editor.open(URI, text);
        editor.settle(URI);
        assert_has(editor.status(URI)["detail"].as_str().unwrap(), &["upgraded", "Restart the editor"]);
        assert!(!column(&editor.status(URI)["claims"], "/state").contains(&"proved"));
    }
    let params = editor.at(URI, LOCK.find("holds(G1)").unwrap());
    assert_eq!(editor.ask("textDocument/definition", params)["uri"], URI);
    let shown = editor.received.iter().filter(|it| it["method"].as_str().is_some_and(|it| it.contains("showMessage")));
    let shown: Vec<&str> = shown.map(|it| it["params"]["message"].as_str().unwrap()).collect();
    assert_eq!(shown, ["pyv was upgraded or removed while it was running. Restart the editor to go on."]);
}

#[test]
fn a_server_goes_on_working_once_the_same_version_is_installed_again() {
    let folder = install();
    let mut editor = Editor::start(Command::new(folder.path().join("pyv")), full_capabilities(), no_inference());
    fs::remove_dir_all(folder.path()).unwrap();
    fs::rename(install().path(), folder.path()).unwrap();
    editor.open(URI, &format!("{LOCK}{LOCK_PROOF}"));
    editor.settle(URI);
    assert_eq!(editor.status(URI)["summary"], "proved");
}
