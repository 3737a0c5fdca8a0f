//! Lines and columns. A line ends with `\n`, `\r\n` or `\r`.

use crate::Span;

/// Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub struct LineIndex {
    /// Never empty.
    lines: Vec<Span>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let mut lines = Vec::new();
        let mut start = 0;
        for (offset, ending) in text.match_indices(['\n', '\r']) {
            if offset >= start {
                lines.push(Span::new(start, offset));
                start = offset + if text[offset..].starts_with("\r\n") { 2 } else { ending.len() };
            }
        }
        lines.push(Span::new(start, text.len()));
        Self { lines }
    }

    pub fn line(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.start <= offset)
    }

    /// The text of a line, without its line end.
    pub fn line_span(&self, line: usize) -> Span {
        self.lines[line.clamp(1, self.lines.len()) - 1]
    }

    pub fn position(&self, text: &str, offset: usize) -> Position {
        let line = self.line(offset);
        let before = &text[self.line_span(line).start..text.floor_char_boundary(offset)];
        Position { line, column: before.chars().count() + 1 }
    }
}

/// The first line end of the text, or `\n` if it has none.
pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|offset| &text[offset..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
