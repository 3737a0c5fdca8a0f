//! Every public model, against the reference tool's verdicts. `PYV_CORPUS` names their directory.

use std::io::Write;
use std::path::PathBuf;

use pyv_model::{LineIndex, analyze, decode, format, migrate};
use serde_json::Value;

use crate::{comments, model_of};

/// The path, text and expectation of each model.
fn corpus() -> Vec<(String, String, Value)> {
    let Some(root) = std::env::var_os("PYV_CORPUS").filter(|it| !it.is_empty()).map(PathBuf::from) else {
        // Not `eprintln!`, which the test harness would swallow.
        std::io::stderr().write_all(b"skipped: PYV_CORPUS is not set\n").unwrap();
        return Vec::new();
    };
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..").join(root);
    let expected: serde_json::Map<String, Value> =
        serde_json::from_slice(&std::fs::read(root.join("expected.json")).unwrap()).unwrap();
    assert!(!expected.is_empty());
    let text = |path: &str| decode(&std::fs::read(root.join(path)).unwrap()).unwrap().text;
    expected.into_iter().map(|(path, expectation)| (path.clone(), text(&path), expectation)).collect()
}

#[test]
fn the_same_files_are_rejected_at_the_same_lines() {
    for (path, text, expectation) in corpus() {
        let (analysis, lines) = (analyze(&text), LineIndex::new(&text));
        assert_eq!(analysis.model.is_some(), expectation["front_end"] == "ok", "{path}: {:?}", analysis.diagnostics);
        let found: Vec<Value> =
            analysis.diagnostics.iter().filter(|it| it.is_error()).map(|it| lines.line(it.span.start).into()).collect();
        assert!(expectation["error_lines"].as_array().into_iter().flatten().all(|line| found.contains(line)), "{path}");
    }
}

#[test]
fn formatting_keeps_meaning_and_comments_and_settles_at_once() {
    for (path, text, _) in corpus() {
        let formatted = format(&text).unwrap();
        assert_eq!(format(&formatted).unwrap(), formatted, "{path}");
        assert_eq!(comments(&formatted), comments(&text), "{path}");
        let meaning = |text: &str| analyze(text).model.map(|model| (model.system.clone(), model.fingerprint()));
        assert!(meaning(&formatted) == meaning(&text), "{path}");
    }
}

#[test]
fn legacy_files_migrate_line_for_line() {
    for (path, text, _) in corpus().into_iter().filter(|it| it.0.starts_with("third-party")) {
        let migrated = migrate(&text).unwrap();
        assert!(analyze(&migrated).diagnostics.iter().all(|it| it.code != "legacy"), "{path}");
        assert_eq!(migrated.lines().count(), text.lines().count(), "{path}");
        assert!(comments(&text).iter().all(|comment| migrated.contains(comment)), "{path}");
        assert_eq!(model_of(&migrated).fingerprint(), model_of(&text).fingerprint(), "{path}");
    }
}
