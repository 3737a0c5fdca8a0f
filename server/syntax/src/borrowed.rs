//! Words and forms that newcomers bring from Ivy, TLA+ and Python: `type`, `individual`, `and`, `or`, `not` and
//! enumerations. Each gets an error whose fix writes the mypyvy form, and is then read as what it means.
//!
//! None of the words is reserved, so a model that declares one keeps it as a name.

use std::collections::{HashMap, HashSet};

use crate::parse::CODE;
use crate::token::{INTEGER, NAME, Token, is_name};
use crate::{Diagnostic, Span, TextEdit, line_ending};

const WORDS: [&str; 5] = ["type", "individual", "and", "or", "not"];

/// Gives each borrowed word the kind of the token that it stands for. `is_known` names are declared elsewhere.
pub(crate) fn translate(text: &str, tokens: &mut [Token], is_known: &dyn Fn(&str) -> bool) {
    let word = |token: &Token| WORDS.into_iter().find(|&it| token.kind == NAME && it == &text[token.span.range()]);
    let places: Vec<(usize, &str)> = tokens.iter().enumerate().filter_map(|(at, it)| Some((at, word(it)?))).collect();
    let is_name = |word: &str| is_known(word) || places.iter().any(|it| it.1 == word && declares(text, tokens, it.0));
    let names: Vec<&str> = WORDS.into_iter().filter(|it| is_name(it)).collect();
    for (at, word) in places.into_iter().filter(|it| !names.contains(&it.1)) {
        let Some(next) = tokens.get(at + 1) else { break };
        let follows_operand = at > 0 && tokens[at - 1].ends_operand();
        tokens[at].kind = match word {
            "type" if next.kind == NAME && !next.starts_line => "sort",
            "individual" if next.kind == NAME && !next.starts_line => "mutable",
            "and" if !tokens[at].starts_line && ends_in_modifies(&tokens[..at]) => ",",
            "and" if follows_operand => "&",
            "or" if follows_operand => "|",
            "not" if starts_operand(next) && !next.starts_line => "!",
            _ => NAME,
        };
    }
}

/// Whether the name at `at` stands where a global or a variable gets its name.
fn declares(text: &str, tokens: &[Token], at: usize) -> bool {
    let before = at.checked_sub(1).map_or("", |it| &text[tokens[it].span.range()]);
    matches!(before, "sort" | "relation" | "constant" | "function" | "transition" | "definition" | "let" | "phase")
        || tokens.get(at + 1).is_some_and(|it| matches!(it.kind, ":" | "," | ")" | "." | "]"))
}

fn ends_in_modifies(tokens: &[Token]) -> bool {
    let mut pairs = tokens.rchunks_exact(2).skip_while(|it| it[0].kind == "," && it[1].kind == NAME);
    pairs.next().is_some_and(|it| it[0].kind == "modifies")
}

fn starts_operand(token: &Token) -> bool {
    matches!(token.kind, NAME | INTEGER | "(" | "!" | "~" | "true" | "false" | "new" | "distinct" | "forall" | "exists")
}

/// Whether [`translate`] has changed this token.
pub(crate) fn is_translated(text: &str, token: &Token) -> bool {
    token.kind != NAME && WORDS.contains(&&text[token.span.range()])
}

/// An error for each borrowed operator of a declaration.
pub(crate) fn operators<'a>(text: &'a str, tokens: &'a [Token]) -> impl Iterator<Item = Diagnostic> + 'a {
    let borrowed = tokens.iter().enumerate().filter(|(_, it)| !it.is_keyword() && is_translated(text, it));
    borrowed.map(|(at, token)| {
        let (word, meant) = (&text[token.span.range()], token.kind);
        let error =
            Diagnostic::error(CODE, token.span, format!("`{word}` is not part of the language; write `{meant}`"));
        match meant {
            "!" => negation(error, &tokens[at + 1..]),
            "," => error.with_fix("Change to `,`", vec![TextEdit::replace(after(&tokens[at - 1], token), ",")]),
            _ => error.with_replacement(meant),
        }
    })
}

/// From the end of one token to the end of a later one.
fn after(first: &Token, last: &Token) -> Span {
    Span::new(first.span.end, last.span.end)
}

/// `!` binds tighter than a comparison, unlike the `not` of other languages, so `not a = b` needs brackets.
fn negation(error: Diagnostic, rest: &[Token]) -> Diagnostic {
    let word = Span::new(error.span.start, rest.first().map_or(error.span.end, |it| it.span.start));
    match compared_operand(rest) {
        Some([.., last]) => error
            .with_fix("Change to `!(...)`", vec![TextEdit::replace(word, "!("), TextEdit::insert(last.span.end, ")")]),
        _ => error.with_fix("Change to `!`", vec![TextEdit::replace(word, "!")]),
    }
}

/// The comparison that the tokens start with, if they do.
fn compared_operand(tokens: &[Token]) -> Option<&[Token]> {
    let (mut depth, mut is_comparison, mut length) = (0, false, 0);
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            "(" => depth += 1,
            ")" if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            "=" | "!=" | "~=" | "<" | "<=" | ">" | ">=" => is_comparison = true,
            "+" | "-" | "*" | "'" => {}
            NAME | INTEGER | "new" | "true" | "false" if at == 0 || !tokens[at - 1].ends_operand() => {}
            _ => break,
        }
        length += 1;
    }
    is_comparison.then(|| &tokens[..length])
}

/// A declaration in a borrowed form.
pub(crate) struct Declaration {
    pub error: Diagnostic,
    /// The declarations that it stands for, each with its part of the text.
    pub meaning: Vec<(Span, Vec<Token>)>,
}

/// `all` are the tokens of the whole text.
pub(crate) fn declaration(text: &str, all: &[Token], tokens: &[Token]) -> Option<Declaration> {
    let (first, whole) = (tokens.first()?, tokens.first()?.span.to(tokens.last()?.span));
    match first.kind {
        "sort" if let Some(declaration) = enumeration(text, all, tokens) => Some(declaration),
        "sort" if is_translated(text, first) => {
            let error = Diagnostic::error(CODE, first.span, "a type is called a sort; write `sort`");
            Some(Declaration { error: error.with_replacement("sort"), meaning: vec![(whole, tokens.to_vec())] })
        }
        "mutable" if is_translated(text, first) => Some(individual(tokens, whole)),
        _ => None,
    }
}

fn invented(kind: &'static str, offset: usize) -> Token {
    Token { kind, span: Span::empty(offset), starts_line: false }
}

/// `individual c: s`, or `individual f(X: s): t`, whose arguments lose their names.
fn individual(tokens: &[Token], whole: Span) -> Declaration {
    let (word, kind) = (tokens[0].span, |at: usize| tokens.get(at).map_or("", |it| it.kind));
    let noun = if kind(2) == "(" { "function" } else { "constant" };
    let (mut meaning, mut deletions, mut at) = (vec![tokens[0], invented(noun, word.end)], Vec::new(), 1);
    while at < tokens.len() {
        if noun == "function" && matches!([at - 1, at, at + 1, at + 2].map(kind), ["(" | ",", NAME, ":", NAME]) {
            deletions.push(TextEdit::delete(Span::new(tokens[at].span.start, tokens[at + 2].span.start)));
            at += 2;
        }
        meaning.push(tokens[at]);
        at += 1;
    }
    let message =
        format!("an individual is called a {noun}; write `mutable {noun}`, or `immutable {noun}` if it never changes");
    let error = ["mutable", "immutable"].into_iter().fold(Diagnostic::error(CODE, word, message), |error, modifier| {
        let keywords = TextEdit::replace(word, format!("{modifier} {noun}"));
        error.with_fix(format!("Change to `{modifier} {noun}`"), [&[keywords], &deletions[..]].concat())
    });
    Declaration { error, meaning: vec![(whole, meaning)] }
}

/// `sort role = {a, b}`
fn enumeration(text: &str, all: &[Token], tokens: &[Token]) -> Option<Declaration> {
    let [keyword, name, equals, open, list @ ..] = tokens else { return None };
    let (pairs, close) = (list.chunks(2), list.last()?);
    let is_value =
        |pair: &[Token]| matches!(pair, [it, next] if it.kind == NAME && (next.kind == "," || next == close));
    ([name.kind, equals.kind, open.kind, close.kind] == [NAME, "=", "{", "}"] && pairs.clone().all(is_value))
        .then_some(())?;

    let words = || all.iter().filter(|it| it.kind == NAME).map(|it| (it.span, &text[it.span.range()]));
    let taken: HashSet<&str> = words().map(|it| it.1).collect();
    let written = pairs.clone().map(|it| &text[it[0].span.range()]);
    let values: Vec<(&str, String)> = written.map(|it| (it, constant_name(it, &taken))).collect();
    let lines = enumeration_lines(&text[name.span.range()], values.iter().map(|it| it.1.as_str()).collect());
    // A comment between the braces moves up, and is not lost.
    let whole = keyword.span.to(close.span);
    let gaps = tokens.windows(2).flat_map(|it| text[it[0].span.end..it[1].span.start].split(['\n', '\r']));
    let comments = gaps.map(str::trim).filter(|it| it.starts_with('#')).map(str::to_owned);
    let before = &text[..whole.start];
    let newline = line_ending(text).to_owned() + &before[before.trim_end_matches([' ', '\t']).len()..];
    let edit = TextEdit::replace(whole, comments.chain(lines).collect::<Vec<_>>().join(&newline));
    let renamed: HashMap<&str, String> = values.into_iter().filter(|(old, new)| old != new).collect();
    let uses = words().filter(|it| !whole.encloses(it.0));
    let edits = uses.filter_map(|(span, word)| Some(TextEdit::replace(span, renamed.get(word)?))).chain([edit]);
    let message =
        "a sort cannot list its elements; declare a constant for each, with axioms that they differ and are all";
    let error = Diagnostic::error(CODE, whole, message).with_fix("Declare the elements as constants", edits.collect());

    let constants = pairs.map(|pair| {
        let Span { start, end } = pair[0].span;
        let [modifier, noun] = ["immutable", "constant"].map(|kind| invented(kind, start));
        (pair[0].span.to(pair[1].span), vec![modifier, noun, pair[0], invented(":", end), invented(NAME, end)])
    });
    let sort = (keyword.span.to(open.span), vec![*keyword, *name]);
    Some(Declaration { error, meaning: std::iter::once(sort).chain(constants).collect() })
}

/// A name in capitals is a variable, so `IDLE` must become `idle`.
fn constant_name(written: &str, taken: &HashSet<&str>) -> String {
    let mut name = written.to_ascii_lowercase();
    if name == written || written != written.to_ascii_uppercase() {
        return written.to_owned();
    }
    while !is_name(&name) && name.is_ascii() || taken.contains(name.as_str()) {
        name.push('_');
    }
    name
}

fn enumeration_lines(sort: &str, values: Vec<&str>) -> Vec<String> {
    let mut lines = vec![format!("sort {sort}")];
    lines.extend(values.iter().map(|value| format!("immutable constant {value}: {sort}")));
    lines.extend((values.len() > 1).then(|| format!("axiom distinct({})", values.join(", "))));
    let cases: Vec<String> = values.iter().map(|value| format!("X = {value}")).collect();
    lines.push(format!("axiom forall X:{sort}. {}", cases.join(" | ")));
    lines
}
