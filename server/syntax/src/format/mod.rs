//! The formatter. It keeps the author's line breaks, and settles spacing, indentation and blank lines.
//!
//! It only ever changes the white space between tokens and comments, so it can lose neither.

mod layout;

use layout::{Mark, STEP};

use crate::ast::File;
use crate::token::{ANNOTATION, NAME};
use crate::{Diagnostic, Span, Token, line_ending, parse};

/// The formatted text, or the syntax errors.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let mut file = parse(text);
    file.errors.sort_by_key(|error| error.span);
    if file.errors.is_empty() { Ok(render(text, &file)) } else { Err(file.errors) }
}

/// Formats what it can, and leaves a broken declaration as it is.
pub fn format_lenient(text: &str) -> String {
    render(text, &parse(text))
}

fn render(text: &str, file: &File) -> String {
    let marks = layout::marks(file);
    let mut writer = Writer { text, output: String::new(), copied: 0, indent: 0, ending: line_ending(text) };
    let mut comments = file.comments.iter().copied().peekable();
    for (index, (token, mark)) in file.tokens.iter().zip(&marks).enumerate() {
        while let Some(comment) = comments.next_if(|comment| comment.start < token.span.start) {
            if !mark.is_verbatim {
                writer.comment(comment, Some((token, mark)));
            }
        }
        let previous = index.checked_sub(1).map(|index| (&file.tokens[index], &marks[index]));
        let gap = match previous {
            _ if mark.is_verbatim => Gap::Verbatim,
            Some(previous) if !token.starts_line && !mark.opens_declaration => {
                Gap::Inline(space(previous, (token, mark)))
            }
            _ => Gap::Line(mark.indent),
        };
        writer.write(gap, token.span);
    }
    comments.for_each(|comment| writer.comment(comment, None));
    writer.finish()
}

/// What goes between two tokens on one line.
fn space((left, left_mark): (&Token, &Mark), (right, right_mark): (&Token, &Mark)) -> &'static str {
    match (left.kind, right.kind) {
        ("(" | "[" | "!" | "~", _) | (_, ")" | "]" | "," | "'" | "." | ":") | ("{", "}") => "",
        (NAME | ANNOTATION | "'" | "new" | "distinct", "(") if !right_mark.opens_group => "",
        _ if left_mark.is_tight => "",
        _ => " ",
    }
}

enum Gap {
    Verbatim,
    Inline(&'static str),
    Line(usize),
}

struct Writer<'a> {
    text: &'a str,
    output: String,
    /// The end of the last token or comment written.
    copied: usize,
    /// Of the last line written.
    indent: usize,
    ending: &'static str,
}

impl Writer<'_> {
    fn write(&mut self, gap: Gap, span: Span) {
        let original = &self.text[self.copied..span.start];
        match gap {
            // Characters that the scanner rejected stay for the user to mend.
            _ if !is_blank(original) => self.output.push_str(original),
            Gap::Verbatim => self.output.push_str(original),
            Gap::Inline(space) => self.output.push_str(space),
            Gap::Line(indent) => {
                if self.copied > 0 {
                    self.output.push_str(&self.ending.repeat(line_breaks(original).clamp(1, 2)));
                }
                self.output.extend(std::iter::repeat_n(' ', indent));
                self.indent = indent;
            }
        }
        self.output.push_str(self.text[span.range()].trim_end_matches([' ', '\t']));
        self.copied = span.end;
    }

    fn comment(&mut self, comment: Span, next: Option<(&Token, &Mark)>) {
        let before = &self.text[self.copied..comment.start];
        let gap = match next {
            _ if self.copied > 0 && line_breaks(before) == 0 => Gap::Inline("  "),
            Some((token, mark)) if matches!(token.kind, ")" | "}") => Gap::Line(mark.indent + STEP),
            Some((_, mark)) if !mark.opens_declaration => Gap::Line(mark.indent),
            // An indented comment right under a declaration is the end of it, as is a conjunct that is commented out.
            _ if line_breaks(before) == 1 && before.ends_with([' ', '\t']) => Gap::Line(self.indent),
            _ => Gap::Line(0),
        };
        self.write(gap, comment);
    }

    fn finish(mut self) -> String {
        let rest = &self.text[self.copied..];
        if !is_blank(rest) {
            self.output.push_str(rest);
        } else if self.copied > 0 {
            self.output.push_str(self.ending);
        }
        self.output
    }
}

fn is_blank(gap: &str) -> bool {
    gap.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
}

fn line_breaks(gap: &str) -> usize {
    gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count()
}
