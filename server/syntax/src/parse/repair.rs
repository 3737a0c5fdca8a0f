//! Guesses at what a broken declaration will be, so that it still declares its names and the editor still helps in it.

use super::engine::Failure;
use crate::Span;
use crate::token::{NAME, Token, unclosed};

/// Token lists to try, likeliest first: one token added or dropped, then the part before the error, closed off.
pub(crate) fn candidates<'a>(tokens: &'a [Token], failure: &'a Failure) -> impl Iterator<Item = Vec<Token>> + 'a {
    let (before, after) = tokens.split_at(failure.index);
    let offset = before.last().map_or(tokens[0].span.start, |token| token.span.end);
    let invent = move |kinds: &[&'static str]| -> Vec<Token> {
        kinds.iter().map(|&kind| Token { kind, span: Span::empty(offset), starts_line: false }).collect()
    };
    let open = unclosed(before);
    let needed = open.last().map(|it| it.1);
    let insertions = ([NAME, "&", ",", "=", ":", "mutable", "relation", "sat"].into_iter().chain(needed))
        .filter(|kind| !after.is_empty() && failure.expects(kind))
        .map(move |kind| [before, &invent(&[kind]), after].concat());
    let as_name = (after.first().filter(|token| token.is_keyword() && failure.expects(NAME)))
        .map(|&token| [before, &[Token { kind: NAME, ..token }], &after[1..]].concat());
    let deletion = after.get(1..).map(|rest| [before, rest].concat());

    let mut closers = Vec::new();
    for (_, needed) in open.iter().rev() {
        closers.extend_from_slice(match *needed {
            ")" => &[")"][..],
            "]" => &["]"],
            "}" => &["}"],
            "." => &[".", NAME],
            "then" => &["then", NAME, "else", NAME],
            "else" => &["else", NAME],
            "=" => &["=", NAME, "in", NAME],
            _ => &["in", NAME],
        });
    }
    let operands: &[&[&str]] = if failure.expects(NAME) { &[&[NAME], &[]] } else { &[&[]] };
    let tails: [&[&str]; 7] =
        [&[], &[NAME], &["=", NAME], &[":", NAME], &["(", ")", "=", NAME], &["(", NAME, ")", ":", NAME], &["{", "}"]];
    let endings = (tails.into_iter())
        .flat_map(move |tail| operands.iter().map(move |operand| (*operand, tail)))
        .map(move |(operand, tail)| [before, &invent(&[operand, &closers, tail].concat())].concat());
    insertions.chain(as_name).chain(deletion).chain(endings)
}
