//! Errors for characters and operators that come from papers, word processors and other languages.

use crate::{Diagnostic, Span, TextEdit};

const CODE: &str = "bad-character";

/// A character, its name, and what to write in its place.
const CHARACTERS: &[(char, &str, &str)] = &[
    ('∀', "for all", "forall"),
    ('∃', "there exists", "exists"),
    ('∧', "logical and", "&"),
    ('∨', "logical or", "|"),
    ('¬', "not sign", "!"),
    ('∼', "tilde operator", "~"),
    ('→', "rightwards arrow", "->"),
    ('⟶', "long rightwards arrow", "->"),
    ('⇒', "rightwards double arrow", "->"),
    ('⟹', "long rightwards double arrow", "->"),
    ('↔', "left right arrow", "<->"),
    ('⟷', "long left right arrow", "<->"),
    ('⇔', "left right double arrow", "<->"),
    ('⟺', "long left right double arrow", "<->"),
    ('≡', "identical to", "<->"),
    ('≠', "not equal to", "!="),
    ('≤', "less-than or equal to", "<="),
    ('≥', "greater-than or equal to", ">="),
    ('⊤', "down tack", "true"),
    ('⊥', "up tack", "false"),
    ('−', "minus sign", "-"),
    ('–', "en dash", "-"),
    ('—', "em dash", "-"),
    ('×', "multiplication sign", "*"),
    ('∗', "asterisk operator", "*"),
    ('·', "middle dot", "."),
    ('′', "prime", "'"),
    ('’', "smart quote", "'"),
    ('‘', "smart quote", "'"),
    ('´', "acute accent", "'"),
    ('（', "fullwidth parenthesis", "("),
    ('）', "fullwidth parenthesis", ")"),
    ('，', "fullwidth comma", ","),
    ('：', "fullwidth colon", ":"),
    ('“', "smart double quote", ""),
    ('”', "smart double quote", ""),
    ('\u{a0}', "no-break space", " "),
    ('\u{202f}', "narrow no-break space", " "),
    ('\u{2002}', "en space", " "),
    ('\u{2003}', "em space", " "),
    ('\u{2009}', "thin space", " "),
    ('\u{3000}', "ideographic space", " "),
    ('\u{2028}', "line separator", " "),
    ('\u{c}', "form feed", " "),
    ('\u{ad}', "soft hyphen", ""),
    ('\u{200b}', "zero-width space", ""),
    ('\u{feff}', "byte-order mark", ""),
];

/// None of these can occur in a valid model. Each comes before its own prefixes.
const OPERATORS: [(&str, &str); 8] = [
    ("<==>", "<->"),
    ("<=>", "<->"),
    ("==>", "->"),
    ("=>", "->"),
    ("==", "="),
    ("<>", "!="),
    ("/\\", "&"),
    ("\\/", "|"),
];

fn character(text: &str) -> Option<&'static (char, &'static str, &'static str)> {
    let first = text.chars().next().filter(|it| !it.is_ascii_graphic())?;
    CHARACTERS.iter().find(|it| it.0 == first)
}

/// The length of the foreign spelling that `rest` starts with, and what it stands for.
pub(crate) fn lookalike(rest: &str) -> Option<(usize, &'static str)> {
    if rest.starts_with(['<', '=', '/', '\\']) {
        return OPERATORS.into_iter().find(|it| rest.starts_with(it.0)).map(|it| (it.0.len(), it.1));
    }
    character(rest).map(|it| (it.0.len_utf8(), it.2))
}

pub(crate) fn misspelt(text: &str, span: Span, meant: &str) -> Diagnostic {
    let written = &text[span.range()];
    let subject = match character(written) {
        Some(&(it, name, _)) if meant.trim().is_empty() && !matches!(it, '“' | '”') => {
            format!("a {name} (U+{:04X})", u32::from(it))
        }
        Some(&(it, name, _)) => format!("`{it}` ({name}, U+{:04X})", u32::from(it)),
        None => format!("`{written}`"),
    };
    let (advice, title) = match meant {
        "" => ("remove it".to_owned(), "Remove the character".to_owned()),
        " " => ("write a plain space".to_owned(), "Change to a plain space".to_owned()),
        _ => (format!("write `{meant}`"), format!("Change to `{meant}`")),
    };
    // `∀X` must not become `forallX`.
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let gap = |touches: bool| if touches && meant.starts_with(is_word) { " " } else { "" };
    let (before, after) = (gap(text[..span.start].ends_with(is_word)), gap(text[span.end..].starts_with(is_word)));
    Diagnostic::error(CODE, span, format!("{subject} is not part of the language; {advice}"))
        .with_fix(title, vec![TextEdit::replace(span, format!("{before}{meant}{after}"))])
}

pub(crate) fn slashes(span: Span) -> Diagnostic {
    Diagnostic::error(CODE, span, "a comment starts with `#`, not `//`").with_replacement("#")
}

pub(crate) fn letter(text: &str, name: Span) -> Diagnostic {
    let letter = text[name.range()].chars().find(|it| !it.is_ascii()).unwrap_or_default();
    let message = format!(
        "a name may hold only ASCII letters, digits and `_`, but this one has `{letter}` (U+{:04X})",
        u32::from(letter)
    );
    Diagnostic::error(CODE, name, message)
}

pub(crate) fn unknown(character: char, span: Span) -> Diagnostic {
    let message = match character {
        ';' => "`;` is not part of the language: a declaration ends where the next one starts".to_owned(),
        '@' => "expected an annotation's name after `@`".to_owned(),
        '`' => "a backtick is not part of the language".to_owned(),
        _ if character.is_ascii_graphic() => format!("`{character}` is not part of the language"),
        _ => format!("`{}` (U+{:04X}) is not part of the language", character.escape_debug(), u32::from(character)),
    };
    Diagnostic::error(CODE, span, message).with_fix("Remove the character", vec![TextEdit::delete(span)])
}
