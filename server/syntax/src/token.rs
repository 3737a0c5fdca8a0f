//! Tokens. They tell where declarations start, and carry the formatter and the repair of broken text.

use crate::ast::File;
use crate::{Span, foreign};

pub const NAME: &str = "identifier";
pub const INTEGER: &str = "integer";
pub const ANNOTATION: &str = "annotation_name";

/// The reserved words, sorted.
#[rustfmt::skip]
pub const KEYWORDS: [&str; 39] = [
    "any", "assert", "axiom", "bool", "by", "constant", "definition", "derived", "distinct", "else", "exists", "false",
    "fbii", "forall", "function", "if", "immutable", "in", "init", "int", "invariant", "let", "modifies", "mutable",
    "new", "onestate", "prophecy", "relation", "safety", "sat", "sort", "then", "theorem", "trace", "transition",
    "true", "twostate", "unsat", "zerostate",
];

/// Each comes before its own prefixes.
const PUNCTUATION: [&str; 26] = [
    "(", ")", ",", "&", "|", ":", ".", "<->", "->", "!=", "~=", "<=", ">=", "!", "~", "=", "<", ">", "+", "-", "*",
    "'", "[", "]", "{", "}",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// [`NAME`], [`INTEGER`], [`ANNOTATION`], or the spelling of a reserved word or of punctuation.
    pub kind: &'static str,
    pub span: Span,
    /// No other token comes before it on its line.
    pub starts_line: bool,
}

impl Token {
    /// Whether an operand can end with this token.
    pub fn ends_operand(&self) -> bool {
        matches!(self.kind, NAME | INTEGER | ")" | "'" | "true" | "false" | "safety")
    }

    pub fn is_keyword(&self) -> bool {
        KEYWORDS.binary_search(&self.kind).is_ok()
    }
}

/// Whether `text` may name something.
pub fn is_name(text: &str) -> bool {
    text.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        && KEYWORDS.binary_search(&text).is_err()
}

/// The constructs that are still open after `tokens`, outermost first, each with the token that it needs next.
pub fn unclosed(tokens: &[Token]) -> Vec<(Token, &'static str)> {
    let mut open: Vec<(Token, &'static str)> = Vec::new();
    for &token in tokens {
        let opener = open.pop_if(|(_, needed)| *needed == token.kind).map(|it| it.0);
        let needed = match token.kind {
            "(" => ")",
            "[" => "]",
            "{" => "}",
            "forall" | "exists" => ".",
            "if" => "then",
            "then" => "else",
            "let" => "=",
            "=" if opener.is_some() => "in",
            _ => continue,
        };
        open.push((opener.unwrap_or(token), needed));
    }
    open
}

/// Fills in the tokens, the comments, and the errors for text that is neither.
/// Returns the offsets where something was dropped whose meaning is not known.
pub(crate) fn scan(text: &str, file: &mut File) -> Vec<usize> {
    let mut dropped = Vec::new();
    let mut offset = 0;
    let mut starts_line = true;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let span = |length: usize| Span::new(offset, offset + length);
        let (kind, length) = match first {
            ' ' | '\t' => (None, 1),
            '\n' | '\r' => {
                starts_line = true;
                (None, 1)
            }
            '#' | '/' if first == '#' || rest.starts_with("//") => {
                let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
                file.comments.push(span(length));
                if first == '/' {
                    file.report(|| foreign::slashes(span(2)));
                }
                (None, length)
            }
            _ if let Some((spelling, meant)) = foreign::lookalike(rest) => {
                file.report(|| foreign::misspelt(text, span(spelling), meant));
                (Some(meant).filter(|it| !it.trim().is_empty()), spelling)
            }
            _ if let Some((kind, length)) = word(rest).or_else(|| punctuation(rest)) => {
                if !rest[..length].is_ascii() {
                    file.report(|| foreign::letter(text, span(length)));
                }
                (Some(kind), length)
            }
            _ => {
                let length = rest.len() - rest.trim_start_matches(first).len();
                file.report(|| foreign::unknown(first, span(length)));
                dropped.push(offset);
                (None, length)
            }
        };
        if let Some(kind) = kind {
            file.tokens.push(Token { kind, span: span(length), starts_line });
            starts_line = false;
        }
        offset += length;
    }
    dropped
}

fn word(rest: &str) -> Option<(&'static str, usize)> {
    let length = |text: &str, test: fn(char) -> bool| text.len() - text.trim_start_matches(test).len();
    if let Some(name) = rest.strip_prefix('@') {
        let length = length(name, |it| it.is_ascii_alphanumeric() || matches!(it, '_' | '-'));
        return (length > 0).then_some((ANNOTATION, length + 1));
    }
    if let digits @ 1.. = length(rest, |it| it.is_ascii_digit()) {
        return Some((INTEGER, digits));
    }
    let word = &rest[..length(rest, |it| it.is_alphanumeric() || it == '_')];
    (!word.is_empty()).then(|| (KEYWORDS.binary_search(&word).map_or(NAME, |index| KEYWORDS[index]), word.len()))
}

fn punctuation(rest: &str) -> Option<(&'static str, usize)> {
    PUNCTUATION.into_iter().find(|it| rest.starts_with(it)).map(|it| (it, it.len()))
}
