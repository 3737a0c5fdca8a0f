//! The edit that adds lemmas to a model.

use pyv_model::{Model, Span, line_ending};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Insertion {
    /// In bytes.
    pub offset: usize,
    pub text: String,
}

impl Insertion {
    pub fn apply(&self, source: &str) -> String {
        [&source[..self.offset], &self.text, &source[self.offset..]].concat()
    }
}

/// Declares each lemma as an invariant after the last claim, with its indentation and the file's line ends.
pub fn insert_lemmas(source: &str, model: &Model, lemmas: &[String]) -> Insertion {
    let lines: Vec<String> = lemmas.iter().map(|lemma| format!("invariant {lemma}")).collect();
    lines_after(source, model.places.claims.last().map(|place| place.span), &lines)
}

/// Adds lines after a declaration and with its indentation, or else after all the text.
pub fn lines_after(source: &str, declaration: Option<Span>, lines: &[String]) -> Insertion {
    let is_break = |it: char| it == '\n' || it == '\r';
    let (start, end) = match declaration {
        Some(span) => (span.start, span.end),
        None => (source.len(), source.trim_end().len()),
    };
    let line = &source[source[..start].rfind(is_break).map_or(0, |at| at + 1)..start];
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let newline = format!("{}{indent}", line_ending(source));
    let mut text: String = lines.iter().map(|line| format!("{newline}{line}")).collect();
    // A comment stays on its claim's line, while another declaration there moves down.
    let rest = source[end..].split(is_break).next().unwrap_or_default();
    if rest.trim().is_empty() || rest.trim_start().starts_with('#') {
        return Insertion { offset: end + rest.len(), text };
    }
    if !text.is_empty() {
        text += &newline;
    }
    Insertion { offset: end, text }
}
