//! Carries a model's comments over to the lines that are made of the text which they stood at.

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_syntax::{LineIndex, Span};

/// One line of output, and where what it says is written.
pub struct Line {
    pub text: String,
    pub source: Span,
    /// Whether an empty line goes before it and its comments.
    pub is_set_off: bool,
}

#[derive(Default)]
struct Attached {
    before: Vec<Span>,
    after: Vec<Span>,
}

/// A comment after code stays with the line made of that code, and any other goes before the line made of the next.
pub fn weave(text: &str, comments: &[Span], first_declaration: usize, lines: &[Line]) -> String {
    let index = LineIndex::new(text);
    let is_blank = |line: usize| text[index.line_span(line).range()].trim().is_empty();
    let follows_blank = |offset: usize| index.line(offset) > 1 && is_blank(index.line(offset) - 1);
    // Of the lines made of one piece of text, the first gets its comments.
    let starts: BTreeMap<usize, usize> = lines.iter().enumerate().rev().map(|(at, it)| (it.source.start, at)).collect();
    // The first comment is `#lang`. Those above the last empty line before any code are about the whole file.
    let comments = comments.get(1..).unwrap_or_default();
    let head = &comments[..comments.partition_point(|it| it.start < first_declaration)];
    let (header, rest) =
        comments.split_at(head.iter().rposition(|it| is_blank(index.line(it.start) + 1)).map_or(0, |it| it + 1));

    let (mut attached, mut footer): (Vec<Attached>, Vec<Span>) =
        (lines.iter().map(|_| Attached::default()).collect(), Vec::new());
    for &comment in rest {
        let line = index.line(comment.start);
        let is_after_code = !text[index.line_span(line).start..comment.start].trim().is_empty();
        let reaches = |at: &&usize| is_after_code && index.line(lines[**at].source.end) >= line;
        match (
            starts.range(..comment.start).next_back().map(|it| it.1).filter(reaches),
            starts.range(comment.end..).next(),
        ) {
            (Some(&at), _) => attached[at].after.push(comment),
            (None, Some((_, &at))) => attached[at].before.push(comment),
            (None, None) => footer.push(comment),
        }
    }

    let mut out: Vec<String> = Vec::new();
    let block = |out: &mut Vec<String>, comments: &[Span], indent: &str| {
        for comment in comments {
            out.extend((indent.is_empty() && follows_blank(comment.start)).then(String::new));
            out.push(format!("{indent}{}", text[comment.range()].trim_end()));
        }
    };
    block(&mut out, header, "");
    out.push(String::new());
    for (at, (line, Attached { before, after })) in lines.iter().zip(&attached).enumerate() {
        let indent = &line.text[..line.text.len() - line.text.trim_start().len()];
        out.extend(line.is_set_off.then(String::new));
        block(&mut out, before, indent);
        out.extend(
            (indent.is_empty() && starts[&line.source.start] == at && follows_blank(line.source.start))
                .then(String::new),
        );
        out.push(
            std::iter::once(line.text.as_str()).chain(after.iter().map(|it| text[it.range()].trim_end())).join("  "),
        );
    }
    block(&mut out, &footer, "");
    out.dedup_by(|a, b| a.is_empty() && b.is_empty());
    out.iter().skip_while(|it| it.is_empty()).map(|it| format!("{it}\n")).collect()
}
