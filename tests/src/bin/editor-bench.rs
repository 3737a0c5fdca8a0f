//! Measures what a user waits for in the editor, and prints a Markdown table. Usage: `editor-bench PYV CORPUS`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use pyv_tests::editor::endless_model;
use pyv_tests::processes::children_of;
use pyv_tests::waits::{HEADER, row, start, timed};
use serde_json::json;

const MODEL: &str = "untitled:model";
const BUSY: &str = "untitled:busy";
/// Goes through syntax errors, a sort error, new meanings and edits that keep the meaning.
const TYPED: &str =
    "\n# a comment, typed one key at a time\ntheorem [typed] forall X:int. X + 1 = true | (X < 2 & X > 1)\n";
const TYPING_ROUNDS: usize = 3;
const KEY_INTERVAL: Duration = Duration::from_millis(15);
const REQUESTS: usize = 200;
const OPENINGS: usize = 20;
/// Gives the model results that must be moved at each keystroke.
const CHECK_TIME: Duration = Duration::from_secs(5);
const IDLE_TIME: Duration = Duration::from_secs(3);

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [pyv, corpus] = &arguments[..] else {
        eprintln!("usage: editor-bench PYV CORPUS");
        return ExitCode::from(2);
    };
    let (Some((name, largest, tenfold)), Ok(lockserv)) =
        (largest_model(corpus), std::fs::read_to_string(corpus.join("paper/lockserv.pyv")))
    else {
        eprintln!("error: {} is not the corpus", corpus.display());
        return ExitCode::from(2);
    };
    println!("{HEADER}");
    while_inferring(pyv, &format!("`{name}` ({} lines)", largest.lines().count()), &largest, 20);
    while_inferring(pyv, &format!("ten times that ({} lines)", tenfold.lines().count()), &tenfold, 100);
    opening(pyv, &lockserv);
    ExitCode::SUCCESS
}

/// Inference on another file keeps every core busy throughout, which inference on this one might not.
fn while_inferring(pyv: &Path, name: &str, text: &str, goal: u32) {
    let (mut editor, _cache) = start(pyv);
    editor.open(MODEL, text);
    std::thread::sleep(CHECK_TIME);
    editor.open(BUSY, &endless_model());
    editor.notify("pyv/activeFile", json!({"uri": BUSY}));
    editor.wait_until(|it| it.status(BUSY)["phase"] == "inferring");

    let mut random = fastrand::Rng::with_seed(0);
    for feature in ["hover", "completion"] {
        let times = (0..REQUESTS).map(|_| {
            let params = editor.at(MODEL, text.floor_char_boundary(random.usize(..text.len())));
            timed(|| drop(editor.ask(&format!("textDocument/{feature}"), params)))
        });
        row(&format!("{feature}, {name}"), times.collect(), 20);
    }
    let claim = editor.at(BUSY, editor.buffers[BUSY].text.find("safety").unwrap_or(0));
    let times = (0..REQUESTS).map(|_| timed(|| drop(editor.ask("textDocument/hover", claim.clone()))));
    row(&format!("hover with a counterexample, beside {name}"), times.collect(), 20);

    let (mut times, start) = (Vec::new(), text[..text.len() / 2].rfind("\ntransition").unwrap_or(text.len()));
    for _ in 0..TYPING_ROUNDS {
        for (index, key) in TYPED.char_indices() {
            std::thread::sleep(KEY_INTERVAL);
            let change = json!({"range": editor.buffers[MODEL].range(start + index..start + index), "text": key});
            times.push(timed(|| {
                editor.change(MODEL, vec![change]);
                editor.wait_until(|it| !it.diagnostics(MODEL).is_null());
            }));
        }
        editor.splice(MODEL, start..start + TYPED.len(), "");
    }
    assert_eq!(editor.status(BUSY)["phase"], "inferring", "the measurement needs inference to be running");
    row(&format!("keystroke to errors, {name}"), times, goal);
}

fn opening(pyv: &Path, lockserv: &str) {
    let open = || {
        let (mut editor, cache) = start(pyv);
        let time = timed(|| {
            editor.open(MODEL, lockserv);
            editor.wait_until(|it| it.status(MODEL)["proofFound"] == true);
        });
        (time, editor, cache)
    };
    row("opening `lockserv` to its proof, with no cache", (0..OPENINGS).map(|_| open().0).collect(), 2000);

    let (_, mut editor, _cache) = open();
    editor.settle(MODEL);
    let (pid, usage) = (editor.server.id(), pyv_platform::usage_of);
    let before = usage(pid);
    std::thread::sleep(IDLE_TIME);
    if let Some((before, after)) = before.zip(usage(pid)) {
        let (cpu, mib, workers) = (after.cpu - before.cpu, after.resident_bytes >> 20, children_of(pid).len());
        println!("\nIdle for {IDLE_TIME:?}: {} ms of CPU, {mib} MiB resident, {workers} workers.", cpu.as_millis());
    }
}

/// The name and text of the largest model, and a model made of ten renamed copies of it.
fn largest_model(corpus: &Path) -> Option<(String, String, String)> {
    let (mut directories, mut models) = (vec![corpus.to_owned()], Vec::new());
    while let Some(directory) = directories.pop() {
        for path in std::fs::read_dir(directory).ok()?.flatten().map(|entry| entry.path()) {
            if path.is_dir() {
                directories.push(path);
            } else if path.extension().is_some_and(|it| it == "pyv") {
                models.push((path.file_stem()?.to_string_lossy().into_owned(), std::fs::read_to_string(&path).ok()?));
            }
        }
    }
    models.sort_by_key(|(_, text)| std::cmp::Reverse(text.len()));
    models.into_iter().find_map(|(name, text)| Some((name, text.clone(), ten_copies(&text)?)))
}

fn ten_copies(text: &str) -> Option<String> {
    let model = pyv_model::analyze(text).model?;
    let is_global = |word: &str| model.names.contains(word) || model.system.signature.find_sort(word).is_some();
    let is_separator = |it: char| !it.is_ascii_alphanumeric() && it != '_';
    let copy = |number: usize| {
        text.split_inclusive(is_separator).map(move |piece| {
            let (word, separator) = piece.split_at(piece.find(is_separator).unwrap_or(piece.len()));
            if is_global(word) { format!("{word}_{number}{separator}") } else { piece.to_owned() }
        })
    };
    let copies: String = (0..10).flat_map(|number| copy(number).chain(["\n".to_owned()])).collect();
    pyv_model::analyze(&copies).model.map(|_| copies)
}
