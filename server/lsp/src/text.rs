//! A document's text, and the conversion between byte offsets and LSP's UTF-16 positions.

use std::hash::{DefaultHasher, Hash, Hasher};

use lsp_types::{Position, Range, TextDocumentContentChangeEvent};
use pyv_model::{Span, TextEdit};
use ropey::Rope;

const BYTE_ORDER_MARK: char = '\u{feff}';

/// Some clients leave a byte-order mark in the text. Positions count it, and offsets start after it.
pub(crate) struct Text(Rope);

impl Text {
    pub fn new(text: &str) -> Self {
        Self(Rope::from_str(text))
    }

    fn start(&self) -> usize {
        if self.0.get_char(0) == Some(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 }
    }

    pub fn contents(&self) -> String {
        String::from(self.0.byte_slice(self.start()..))
    }

    /// The same for equal texts, byte-order mark included. A string, since JSON clients round large numbers.
    pub fn digest(&self) -> String {
        let mut hasher = DefaultHasher::new();
        self.0.hash(&mut hasher);
        format!("{:016x}", hasher.finish())
    }

    /// Gives the bytes that really changed, and the length of what is there now.
    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) -> (Span, usize) {
        let ends = change.range.map_or([0, self.0.len_bytes()], |it| [it.start, it.end].map(|it| self.byte(it)));
        let (start, end) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
        // An edit at the very start may add or remove the mark, so the whole texts are compared.
        let is_at_start = start == 0;
        let old = if is_at_start { self.contents() } else { String::from(self.0.byte_slice(start..end)) };
        let index = self.0.byte_to_char(start);
        self.0.remove(index..self.0.byte_to_char(end));
        self.0.insert(index, &change.text);
        let edit = if is_at_start { difference(&old, &self.contents()) } else { difference(&old, &change.text) };
        let base = start.saturating_sub(self.start());
        (Span::new(base + edit.span.start, base + edit.span.end), edit.text.len())
    }

    pub fn offset(&self, position: Position) -> usize {
        self.byte(position).saturating_sub(self.start())
    }

    /// A position past the end of its line, or of the text, stands for that end.
    fn byte(&self, position: Position) -> usize {
        let Some(line) = self.0.get_line(position.line as usize) else { return self.0.len_bytes() };
        let line_end = line.chars_at(line.len_chars()).reversed().take_while(|it| matches!(it, '\n' | '\r')).count();
        let units = (position.character as usize).min(line.len_utf16_cu() - line_end);
        self.0.line_to_byte(position.line as usize) + line.char_to_byte(line.utf16_cu_to_char(units))
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn position(&self, offset: usize) -> Position {
        let index = self.0.byte_to_char((offset + self.start()).min(self.0.len_bytes()));
        let line = self.0.char_to_line(index);
        let units = self.0.char_to_utf16_cu(index) - self.0.char_to_utf16_cu(self.0.line_to_char(line));
        Position::new(line as u32, units as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn edits(&self, edits: Vec<TextEdit>) -> Vec<lsp_types::TextEdit> {
        edits.into_iter().map(|edit| lsp_types::TextEdit::new(self.range(edit.span), edit.text)).collect()
    }
}

/// The one edit that makes `new` of `old`, without their common start and end. It never splits a CRLF.
pub(crate) fn difference(old: &str, new: &str) -> TextEdit {
    fn common(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
        a.zip(b).take_while(|(a, b)| a == b).map(|(it, _)| it.len_utf8()).sum()
    }
    let start = common(old.chars(), new.chars());
    let start = start - usize::from(old[..start].ends_with('\r'));
    let kept = common(old[start..].chars().rev(), new[start..].chars().rev());
    let splits = |text: &str| text[..text.len() - kept].ends_with('\r') && text[text.len() - kept..].starts_with('\n');
    let kept = kept - usize::from(splits(old) || splits(new));
    TextEdit::replace(Span::new(start, old.len() - kept), &new[start..new.len() - kept])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_only_the_line_ends_of_lsp() {
        let text = Text::new("é😀x\u{2028}y\r\nz\rw");
        for (offset, line, character) in [(6, 0, 3), (11, 0, 6), (13, 1, 0), (15, 2, 0)] {
            assert_eq!(text.position(offset), Position::new(line, character));
            assert_eq!(text.offset(Position::new(line, character)), offset);
        }
        assert_eq!(text.offset(Position::new(0, 99)), 11);
        assert_eq!(text.offset(Position::new(0, 2)), 2);
        assert_eq!(text.offset(Position::new(9, 0)), 16);
    }

    #[test]
    fn offsets_start_after_a_byte_order_mark_while_there_is_one() {
        let mut text = Text::new("\u{feff}ab");
        let mut replace = |start, end, new: &str| {
            let range = Some(Range::new(Position::new(0, start), Position::new(0, end)));
            let moved = text.apply(&TextDocumentContentChangeEvent { range, range_length: None, text: new.into() });
            (moved, text.contents(), text.position(1).character)
        };
        assert_eq!(replace(2, 3, "xy"), ((Span::new(1, 2), 2), "axy".into(), 2));
        assert_eq!(replace(0, 2, ""), ((Span::new(0, 1), 0), "xy".into(), 1));
    }

    #[test]
    fn a_difference_is_small_and_keeps_line_ends_whole() {
        assert_eq!(difference("aébc", "aèbc"), TextEdit::replace(Span::new(1, 3), "è"));
        assert_eq!(difference("a\r\nb", "a\nb"), TextEdit::replace(Span::new(1, 3), "\n"));
    }
}
