//! The message for a syntax error.

use super::engine::Failure;
use super::split::OPENERS;
use crate::token::{KEYWORDS, NAME, Token, unclosed};
use crate::{Diagnostic, Span, TextEdit, nearest};

pub(crate) const CODE: &str = "syntax-error";

/// A name at or just before the failure that is nearly a keyword which would fit there.
pub(crate) fn misspelt_keyword(text: &str, tokens: &[Token], failure: &Failure) -> Option<(usize, &'static str)> {
    let word = |index: usize| tokens.get(index).filter(|it| it.kind == NAME).map(|it| &text[it.span.range()]);
    let needed = unclosed(&tokens[..failure.index]).last().map(|it| it.1);
    let fits = |keyword: &&str| match *keyword {
        "then" | "else" | "in" => needed == Some(keyword),
        _ if OPENERS.contains(keyword) && needed != Some("}") => needed.is_none() && tokens[failure.index].starts_line,
        _ => failure.expects(keyword),
    };
    let contextual = ["forward", "backward", "proph_default", "proph_select"];
    let here = word(failure.index).and_then(|word| nearest(word, KEYWORDS.into_iter().chain(contextual).filter(fits)));
    here.map(|keyword| (failure.index, keyword)).or_else(|| {
        // `foral X. p` fails only at `X`.
        let index = failure.index.checked_sub(1).filter(|_| word(failure.index).is_some())?;
        Some((index, nearest(word(index)?, ["forall", "exists"])?))
    })
}

pub(crate) fn explain(text: &str, tokens: &[Token], failure: &Failure) -> Diagnostic {
    let (before, after) = tokens.split_at(failure.index);
    let quote = |token: &Token| format!("`{}`", excerpt(&text[token.span.range()]));
    let open = unclosed(before).pop();
    let expected = expectation(failure, open.map(|it| it.1));
    let mut error = match (before.last(), after.first()) {
        (None, Some(found)) if matches!(found.kind, "relation" | "constant" | "function" | "trace") => {
            return missing_modifier(found);
        }
        (_, Some(found))
            if found.is_keyword()
                && !found.starts_line
                && expected.starts_with("a name")
                && after.get(1).is_none_or(|it| it.kind != "(" || found.kind != "new") =>
        {
            Diagnostic::error(CODE, found.span, format!("{} is a reserved word, so it cannot be a name", quote(found)))
        }
        (_, Some(found))
            if found.kind == ")" && failure.expects("&") && !failure.expects("forall") && open.is_none() =>
        {
            Diagnostic::error(CODE, found.span, "this `)` closes nothing")
        }
        (_, Some(found)) if found.kind == "'" && failure.expects("&") => {
            Diagnostic::error(CODE, found.span, "a prime goes right after a symbol's name, as in `r'(x)`")
        }
        (_, Some(found)) if found.kind == "-" && failure.expects("forall") => {
            Diagnostic::error(CODE, found.span, "there is no unary minus; subtract from zero, as in `0 - 1`")
        }
        (_, Some(found)) => Diagnostic::error(CODE, found.span, format!("expected {expected}, found {}", quote(found))),
        (Some(last), None) => match open {
            Some((opener, needed @ (")" | "}"))) if failure.expects(needed) => {
                let message = format!("this {} is never closed", quote(&opener));
                return Diagnostic::error(CODE, opener.span, message)
                    .with_related(last.span, format!("expected `{needed}` by the end of the declaration, here"));
            }
            _ => Diagnostic::error(CODE, last.span, format!("expected {expected} after {}", quote(last))),
        },
        (None, None) => Diagnostic::error(CODE, Span::empty(text.len()), "expected a formula"),
    };
    if let Some((opener, needed)) = open.filter(|(_, needed)| expected.ends_with(&format!("`{needed}`"))) {
        error = error.with_related(opener.span, format!("this {} has no `{needed}` yet", quote(&opener)));
    }
    error
}

fn missing_modifier(found: &Token) -> Diagnostic {
    let modifiers = if found.kind == "trace" { ["sat", "unsat"] } else { ["mutable", "immutable"] };
    let message = format!("expected `{}` or `{}` before `{}`", modifiers[0], modifiers[1], found.kind);
    modifiers.iter().fold(Diagnostic::error(CODE, found.span, message), |error, modifier| {
        let edit = TextEdit::insert(found.span.start, format!("{modifier} "));
        error.with_fix(format!("Change to `{modifier} {}`", found.kind), vec![edit])
    })
}

/// What could come next, in a user's words. `needed` closes the innermost open construct.
fn expectation(failure: &Failure, needed: Option<&str>) -> String {
    let mut options: Vec<String> = Vec::new();
    let mut offer = |wanted: bool, words: &str| options.extend(wanted.then(|| words.to_owned()));
    if failure.expects("forall") {
        offer(true, "an expression");
    } else if failure.expects("+") {
        offer(true, "an operator");
    } else {
        offer(failure.expects("bool"), "a sort");
        offer(failure.expects("assert"), "`assert`, `any transition`, a transition's name");
        offer(failure.expects(NAME) && !failure.expects("bool") && !failure.expects("assert"), "a name");
        let in_block = needed == Some("}");
        let words = ["relation", "constant", "function", "trace", "modifies", "forward", "backward", "prophecy"];
        for kind in words.into_iter().chain(["proph_default", "proph_select", "(", ":", ","]) {
            offer(failure.expects(kind), &format!("`{kind}`"));
        }
        for kind in ["definition", "theorem", "transition", "invariant"] {
            offer(failure.expects(kind) && !failure.expects("sort"), &format!("`{kind}`"));
        }
        offer(failure.expects("=") && failure.expects("modifies"), "`=`");
        offer(failure.expects("{") && (needed.is_none() || in_block), "`{`");
    }
    match needed {
        Some(needed) => offer(failure.expects(needed) && !failure.expects("forall"), &format!("`{needed}`")),
        None => offer(failure.expects("sort"), "a declaration"),
    }
    match options.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        None => "something else".to_owned(),
    }
}

fn excerpt(word: &str) -> &str {
    &word[..word.floor_char_boundary(60)]
}
