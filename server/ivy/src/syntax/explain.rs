//! The message for the first syntax error of a file.

use pyv_syntax::{Diagnostic, Span, Stop, TextEdit, first_error, nearest};

use super::refuse::unsupported;
use super::scan::is_in_word;

/// Operators of other languages, each before its own prefixes, and Ivy's for the same.
#[rustfmt::skip]
const FOREIGN: [(&str, &str); 16] = [
    ("!=", "~="), ("!", "~"), ("//", "#"), ("&&", "&"), ("||", "|"), ("==", "="), ("=>", "->"), ("∧", "&"), ("∨", "|"),
    ("¬", "~"), ("→", "->"), ("↔", "<->"), ("≠", "~="), ("≤", "<="), ("∀", "forall "), ("∃", "exists "),
];

pub fn explain(text: &str, tokens: &[Span], stop: &Stop) -> Diagnostic {
    let offset = text.split_inclusive('\n').take(stop.row).map(str::len).sum::<usize>() + stop.column;
    let index = tokens.partition_point(|it| it.start < offset);
    let previous = index.checked_sub(1).map(|it| tokens[it]);
    let error = |span: Span, message: String| Diagnostic::error("syntax-error", span, message);
    let expects = |kind: &str| stop.expected.iter().any(|it| it == kind);
    let Some(&span) = tokens.get(index) else {
        let open = unclosed(text, tokens).map(|it| error(it, format!("this `{}` is never closed", &text[it.range()])));
        let early = || error(previous.unwrap_or_default(), format!("expected {} after this", expectation(&expects)));
        return open.unwrap_or_else(early);
    };
    let (found, before) = (&text[span.range()], previous.map_or("", |it| &text[it.range()]));
    let starts = [span.start].into_iter().chain(previous.filter(|it| it.end == span.start).map(|it| it.start));
    for start in starts {
        if let Some((written, meant)) = FOREIGN.iter().find(|it| text[start..].starts_with(it.0)) {
            let message = format!("Ivy writes `{}` for `{written}`", meant.trim());
            return error(Span::new(start, start + written.len()), message).with_replacement(meant);
        }
    }
    let starts_line = previous.filter(|it| text[it.end..span.start].contains(['\n', '\r']));
    match (before, found) {
        ("->", "{") => unsupported(span, "interpreting a type as a range or a list of values"),
        ("=", "*") => unsupported(span, "crash actions, as in `action a = *`"),
        ("=", "some") => unsupported(span, "`some` in a definition"),
        ("definition" | "axiom" | "]", "{") => unsupported(span, "schemata"),
        ("module", "object" | "isolate") => unsupported(span, &format!("`module {found}`")),
        (_, "[") if before.starts_with(is_in_word) => unsupported(span, "arrays, or other names with subscripts"),
        (_, "\"") => unsupported(span, "strings"),
        (_, "^") => unsupported(span, "`^` before a parameter"),
        (_, "init") => error(span, "since Ivy 1.7, initial conditions are written in `after init { ... }`".into()),
        _ if !found.starts_with(|it: char| it.is_ascii_graphic()) => {
            let character = found.chars().next().unwrap_or_default();
            let message = format!("`{}` (U+{:04X}) is not part of Ivy", character.escape_debug(), u32::from(character));
            Diagnostic::error("bad-character", span, message)
        }
        _ if let Some(last) = starts_line.filter(|it| semicolon_helps(text, it.end, stop)) => {
            error(last, "expected `;` after this statement".into())
                .with_fix("Add `;`", vec![TextEdit::insert(last.end, ";")])
        }
        _ => {
            let is_keyword = |it: &&str| it.len() > 2 && *it != "identifier" && it.chars().all(char::is_lowercase);
            let suggestion = nearest(found, stop.expected.iter().map(String::as_str).filter(is_keyword));
            let shown = found.get(..MAX_QUOTED).unwrap_or(found).lines().next().unwrap_or_default().replace('`', "'");
            let is_misspelt_declaration = starts_line.is_some() && suggestion.is_some() && expects("action");
            let wanted = if is_misspelt_declaration { "a declaration".to_owned() } else { expectation(&expects) };
            error(span, format!("expected {wanted}, found `{shown}`")).with_suggestion(suggestion)
        }
    }
}

/// Whether the parser gets past `stop` with a `;` at this offset, which is on an earlier line.
fn semicolon_helps(text: &str, offset: usize, stop: &Stop) -> bool {
    let repaired = format!("{};{}", &text[..offset], &text[offset..]);
    first_error(super::language(), &repaired).is_none_or(|it| (it.row, it.column) > (stop.row, stop.column))
}

/// Native code is one token, and may be pages long.
const MAX_QUOTED: usize = 40;

fn expectation(expects: &dyn Fn(&str) -> bool) -> String {
    let wanted = if expects("assume") {
        "a statement"
    } else if expects("forall") {
        "an expression"
    } else if expects("&") {
        "an operator or the end of the expression"
    } else if expects("action") {
        "a declaration"
    } else if expects("identifier") {
        "a name"
    } else {
        let marks = ["(", ")", ",", ":", ":=", "=", "->", "{", "}", "]", ";", "."].into_iter().filter(|it| expects(it));
        let marks: Vec<String> = marks.map(|it| format!("`{it}`")).collect();
        return if marks.is_empty() { "a keyword".to_owned() } else { marks.join(" or ") };
    };
    wanted.to_owned()
}

fn unclosed(text: &str, tokens: &[Span]) -> Option<Span> {
    let mut open = Vec::new();
    for &token in tokens {
        match &text[token.range()] {
            "(" | "{" => open.push(token),
            ")" | "}" => drop(open.pop()),
            _ => {}
        }
    }
    open.pop()
}
