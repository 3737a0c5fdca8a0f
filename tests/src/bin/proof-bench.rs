//! Measures the waits of a user whose proof is stuck, and prints a Markdown table. Usage: `proof-bench PYV MODEL`.
//!
//! The model's invariants are taken out, and then put back one at a time.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use pyv_model::{TextEdit, apply_edits};
use pyv_tests::editor::Editor;
use pyv_tests::waits::{HEADER, row, start, timed};
use serde_json::{Value, json};

const MODEL: &str = "untitled:model";
const ROUNDS: usize = 5;
/// After the first proved lemma.
const SEARCH: Duration = Duration::from_secs(12);
const POLL: Duration = Duration::from_millis(10);
/// A wait that is cut off here shows in the table as just that.
const MOST_POLLS: usize = 6000;

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let split = |path: &PathBuf| without_invariants(&std::fs::read_to_string(path).ok()?);
    let ([pyv, _], Some((bare, invariants))) = (&arguments[..], arguments.get(1).and_then(split)) else {
        eprintln!("usage: proof-bench PYV MODEL, where the model has invariants");
        return ExitCode::from(2);
    };
    let (mut editor, _cache) = start(pyv);
    editor.open(MODEL, &bare);
    let (mut open_steps, mut returns, mut counts) = (Vec::new(), Vec::new(), Vec::new());
    for invariant in invariants.iter().take(ROUNDS) {
        editor.wait_until(|it| it.status(MODEL)["phase"] == "inferring");
        wait_for_proof(&mut editor, |proof| entries(proof, "lemmas").next().is_some());
        std::thread::sleep(SEARCH);
        open_steps.push(timed(|| {
            editor.ask("workspace/executeCommand", json!({"command": "pyv.stop"}));
            wait_for_proof(&mut editor, has_open_step);
        }));

        editor.settle(MODEL);
        let before = proved_count(&editor.ask("pyv/proof", json!({"uri": MODEL})));
        let end = editor.buffers[MODEL].text.len();
        returns.push(timed(|| {
            editor.splice(MODEL, end..end, &format!("\n{invariant}\n"));
            wait_for_proof(&mut editor, |proof| proof["stale"] == false && proved_count(proof) >= before);
        }));
        counts.push(before);
    }
    println!("{HEADER}");
    row("a pause to the open step", open_steps, 2000);
    row("a new invariant to the proved lemmas", returns, 1000);
    println!("\nProved lemmas and claims before each edit: {counts:?}.");
    ExitCode::SUCCESS
}

/// The text without its invariants, and those.
fn without_invariants(text: &str) -> Option<(String, Vec<String>)> {
    let model = pyv_model::analyze(text).model?;
    let claims = model.system.claims.iter().zip(&model.places.claims);
    let spans: Vec<_> = claims.filter(|(claim, _)| !claim.is_safety).map(|(_, place)| place.span).collect();
    let edits: Vec<TextEdit> = spans.iter().copied().map(TextEdit::delete).collect();
    let invariants = spans.iter().map(|it| text[it.range()].to_owned()).collect();
    (!spans.is_empty()).then(|| (apply_edits(text, &edits), invariants))
}

fn wait_for_proof(editor: &mut Editor, is_ready: impl Fn(&Value) -> bool) {
    for _ in 0..MOST_POLLS {
        if is_ready(&editor.ask("pyv/proof", json!({"uri": MODEL}))) {
            return;
        }
        std::thread::sleep(POLL);
    }
}

fn entries<'a>(proof: &'a Value, list: &str) -> impl Iterator<Item = &'a Value> {
    proof[list].as_array().into_iter().flatten()
}

fn has_open_step(proof: &Value) -> bool {
    entries(proof, "claims").any(|it| it["open"]["title"].as_str().is_some_and(|it| it.starts_with("Open step")))
}

/// With the claims, since a new invariant may be one of the lemmas.
fn proved_count(proof: &Value) -> usize {
    let all = entries(proof, "claims").chain(entries(proof, "lemmas"));
    all.filter(|it| it["standing"].as_str().is_some_and(|it| it.starts_with("proved"))).count()
}
