//! Tokens and comments. They name what the grammar leaves out, and the place of a syntax error.

use pyv_syntax::Span;

#[derive(Default)]
pub struct Tokens {
    pub all: Vec<Span>,
    pub comments: Vec<Span>,
}

/// Each comes before its own prefixes.
const LONG_OPERATORS: [&str; 9] = ["<->", "->", ":=", "~=", "<=", ">=", "...", "..", "*>"];

/// Whatever is no other token is a token of one character.
pub fn scan(text: &str) -> Tokens {
    let (mut tokens, mut offset) = (Tokens::default(), 0);
    let last_native_end = text.rfind(">>>");
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let length = match first {
            '#' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '<' if rest.starts_with("<<<") && last_native_end > Some(offset) => rest.find(">>>").map_or(3, |it| it + 3),
            _ if is_in_word(first) => rest.len() - rest.trim_start_matches(is_in_word).len(),
            _ => LONG_OPERATORS.iter().find(|it| rest.starts_with(**it)).map_or(first.len_utf8(), |it| it.len()),
        };
        match first {
            ' ' | '\t' | '\n' | '\r' => {}
            '#' => tokens.comments.push(Span::new(offset, offset + length)),
            _ => tokens.all.push(Span::new(offset, offset + length)),
        }
        offset += length;
    }
    tokens
}

pub fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}
