//! Errors for the parts of Ivy that pyv does not read: other versions, and constructs that have a word of their own.

use pyv_syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    Ivy17,
    Ivy18,
}

impl Version {
    fn number(self) -> &'static str {
        if self == Self::Ivy17 { "1.7" } else { "1.8" }
    }
}

/// Ivy reserves these, so each use of one is a use of its construct.
#[rustfmt::skip]
const WORDS: [&str; 31] = [
    "autoinstance", "class", "concept", "constructor", "decreases", "delegate", "destructor", "entry", "execute",
    "explicit", "finite", "fresh", "isa", "let", "macro", "method", "mixin", "mixord", "named", "progress", "rely",
    "scenario", "schema", "struct", "theorem", "thunk", "update", "using", "variant", "while", "*>",
];
const WORDS_SINCE_1_8: [&str; 8] = ["common", "debug", "field", "for", "process", "subclass", "template", "unprovable"];

pub fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error("unsupported", span, format!("pyv does not support {what}"))
}

/// The error for a token that is outside the proof of a temporal property, if it deserves one.
pub fn token(token: &str, span: Span, version: Version) -> Option<Diagnostic> {
    let what = match token {
        "while" => "`while` loops".to_owned(),
        "proof" | "tactic" => format!("`{token}`: it proves without tactics, so remove them"),
        ".." => "ranges, as in `{0..3}`".to_owned(),
        _ if WORDS.contains(&token) || version == Version::Ivy18 && WORDS_SINCE_1_8.contains(&token) => {
            format!("Ivy's `{token}`")
        }
        _ => return None,
    };
    Some(unsupported(span, &what))
}

/// The version that the first line names. An included file must have that of its includer, or name none.
pub fn version(text: &str, includer: Option<Version>) -> Result<Version, Diagnostic> {
    let line = text.split(['\n', '\r']).next().unwrap_or_default();
    let (span, expected) = (Span::new(0, line.len()), includer.unwrap_or(Version::Ivy17));
    let named = match line.trim().strip_prefix("#lang ivy").map(str::trim) {
        Some("") => expected,
        Some("1.7") => Version::Ivy17,
        Some("1.8") => Version::Ivy18,
        Some(_) => return Err(unsupported(span, "this version of Ivy, only `#lang ivy1.7` and `#lang ivy1.8`")),
        None => {
            let header = format!("#lang ivy{}", expected.number());
            let edit = pyv_syntax::TextEdit::insert(0, format!("{header}{}", pyv_syntax::line_ending(text)));
            let error = Diagnostic::error("syntax-error", span, format!("an Ivy file must begin with `{header}`"));
            return Err(error.with_fix(format!("Add `{header}`"), vec![edit]));
        }
    };
    if includer.is_some_and(|it| it != named) {
        let message = format!("expected `#lang ivy{}`, as in the file that includes this one", expected.number());
        return Err(Diagnostic::error("syntax-error", span, message));
    }
    Ok(named)
}
