//! The front end for Ivy, without the command line. Verdicts on whole models are tested in `tests/suite/cli/ivy.rs`.

mod errors;
mod fuzz;
mod import;
mod lemmas;
mod limits;

use std::fs;
use std::path::Path;

use pyv_ivy::Analysis;
use pyv_syntax::LineIndex;

const LEASE: &str = include_str!("../../../../examples/lease.ivy");

fn analyze(text: &str) -> Analysis {
    pyv_ivy::analyze(text, &|_| Ok(None))
}

/// `body` starts on line 2.
fn model(body: &str) -> Analysis {
    analyze(&format!("#lang ivy1.7\n{body}"))
}

/// Each diagnostic as `line: code at `text`: message`.
fn said(analysis: &Analysis) -> Vec<String> {
    let lines = LineIndex::new(&analysis.text);
    let one = |it: &pyv_syntax::Diagnostic| {
        format!("{}: {} at `{}`: {}", lines.line(it.span.start), it.code, &analysis.text[it.span.range()], it.message)
    };
    analysis.diagnostics.iter().map(one).collect()
}

/// The models of our own that use each construct.
fn fixtures() -> Vec<String> {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/ivy");
    let mut texts: Vec<String> =
        fs::read_dir(directory).unwrap().map(|it| fs::read_to_string(it.unwrap().path()).unwrap()).collect();
    texts.sort();
    assert!(texts.len() > 5);
    texts
}

/// As deep as the command line's and the server's threads allow, and no deeper.
fn with_deep_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(64 << 20).spawn(test).unwrap().join().unwrap();
}
