//! The client's copy of a text. It shares no code with the server's, so that each checks the other.

use std::ops::Range;

use serde_json::{Value, json};

#[derive(Clone, Debug)]
pub struct Buffer {
    pub text: String,
    pub version: i64,
}

impl Buffer {
    /// Without their line ends.
    fn lines(&self) -> Vec<Range<usize>> {
        let (mut lines, mut start) = (Vec::new(), 0);
        while let Some(length) = self.text[start..].find(['\r', '\n']) {
            lines.push(start..start + length);
            start += length + if self.text[start + length..].starts_with("\r\n") { 2 } else { 1 };
        }
        lines.push(start..self.text.len());
        lines
    }

    pub fn position(&self, offset: usize) -> Value {
        let lines = self.lines();
        let line = lines.partition_point(|it| it.start <= offset) - 1;
        let before = &self.text[lines[line].start..offset.min(lines[line].end)];
        json!({"line": line, "character": before.encode_utf16().count()})
    }

    pub fn range(&self, bytes: Range<usize>) -> Value {
        json!({"start": self.position(bytes.start), "end": self.position(bytes.end)})
    }

    /// Panics unless the position is in the text.
    pub fn offset(&self, position: &Value) -> usize {
        let number = |field: &str| position[field].as_u64().expect("a position") as usize;
        let line = self.lines()[number("line")].clone();
        let units: Vec<u16> = self.text[line.clone()].encode_utf16().collect();
        line.start + String::from_utf16(&units[..number("character")]).expect("a whole character").len()
    }

    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    pub(super) fn apply(&mut self, change: &Value) {
        let whole = 0..self.text.len();
        let bytes = change.get("range").map_or(whole, |it| self.offset(&it["start"])..self.offset(&it["end"]));
        self.text.replace_range(bytes, change["text"].as_str().expect("a change has text"));
    }
}
