//! The front end, from text to model.

mod borrowed;
mod corpus;
mod errors;
mod files;
mod fingerprint;
mod format;
mod legacy;
mod limits;
mod meaning;
mod round_trip;
mod unconstrained;

use std::sync::Arc;

use pyv_model::{Model, analyze};

const EVERYTHING: &str = include_str!("fixtures/everything.pyv");
const LEGACY: &str = include_str!("fixtures/legacy.pyv");

const PRELUDE: &str = "\
sort node
sort value
mutable relation p
mutable relation q
mutable relation held(node)
mutable relation chosen(value)
mutable constant c: node
mutable constant n: int
immutable constant boss: node
immutable relation edge(node, node)
";

#[track_caller]
fn model_of(text: &str) -> Arc<Model> {
    let analysis = analyze(text);
    analysis.model.unwrap_or_else(|| panic!("{:#?}", analysis.diagnostics))
}

/// Each diagnostic of the prelude and `source`, as "code «text under it» message", and then its related places.
fn report(source: &str) -> String {
    let text = format!("{PRELUDE}{source}");
    let analysis = analyze(&text);
    assert_eq!(analysis.model.is_none(), analysis.diagnostics.iter().any(|it| it.is_error()));
    let mut lines = Vec::new();
    for it in &analysis.diagnostics {
        lines.push(format!("{} «{}» {}", it.code, &text[it.span.range()], it.message));
        lines.extend(it.related.iter().map(|it| format!("  «{}» {}", &text[it.span.range()], it.message)));
    }
    lines.join("\n")
}

fn comments(text: &str) -> Vec<&str> {
    text.lines().filter_map(|line| Some(line[line.find('#')?..].trim_end())).collect()
}
