//! The edit that adds lemmas to a model.

use pyv_model::{Model, line_ending};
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
    let is_break = |it: char| it == '\n' || it == '\r';
    let (start, end) = match model.places.claims.last() {
        Some(place) => (place.span.start, place.span.end),
        None => (source.len(), source.trim_end().len()),
    };
    let line = &source[source[..start].rfind(is_break).map_or(0, |at| at + 1)..start];
    let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
    let newline = format!("{}{indent}", line_ending(source));
    let mut text: String = lemmas.iter().map(|lemma| format!("{newline}invariant {lemma}")).collect();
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
