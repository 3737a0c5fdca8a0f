//! What kind of thing belongs at the cursor. It reads tokens, since the text there is rarely complete.

use pyv_logic::Sort;
use pyv_model::Analysis;
use pyv_model::names::Target;
use pyv_syntax::token::{ANNOTATION, NAME, Token, unclosed};

use crate::language::cursor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    /// A name that the user is about to invent.
    NewName,
    Declaration,
    Words(&'static [&'static str]),
    Sort {
        allows_builtin: bool,
    },
    Modified,
    /// After a transition's parameters.
    Clause,
    TraceComponent,
    Transition,
    ProofStep,
    ProofItem,
    Expression(Option<Sort>),
}

/// `tokens` are those of the current declaration before the word being typed.
pub(super) fn context(analysis: &Analysis, tokens: &[Token]) -> Context {
    let Some((last, earlier)) = tokens.split_last() else {
        return Context::Declaration;
    };
    let open = unclosed(tokens);
    let needed = open.last().map(|it| it.1);
    let blocks = open.iter().filter(|it| it.1 == "}").count();
    let second = tokens.get(1).map_or("", |it| it.kind);
    let is_symbol = matches!(second, "relation" | "constant" | "function");
    let is_callable = [tokens[0].kind, second].iter().any(|it| matches!(*it, "transition" | "definition"));
    let clause = tokens.iter().position(|it| matches!(it.kind, "modifies" | "="));
    let is_listing = |start: usize| tokens[start..].iter().all(|it| matches!(it.kind, NAME | ","));
    let in_modifies = clause.is_some_and(|at| tokens[at].kind == "modifies" && is_listing(at + 1));
    let in_prophecy = tokens[0].kind == "fbii" && blocks == 1;
    let in_formula = !is_symbol || tokens[0].kind == "derived" && tokens.iter().any(|it| it.kind == ":");
    match last.kind {
        "mutable" | "immutable" => Context::Words(&["relation", "constant", "function"]),
        "derived" => Context::Words(&["relation"]),
        "zerostate" | "onestate" | "twostate" => Context::Words(&["definition", "theorem"]),
        "sat" | "unsat" => Context::Words(&["trace"]),
        "any" => Context::Words(&["transition"]),
        "transition" if blocks > 0 => Context::TraceComponent,
        "sort" | "relation" | "constant" | "function" | "transition" | "definition" | "forall" | "exists" | "let"
        | "prophecy" | "[" | "trace" | "fbii" | "by" => Context::NewName,
        ":" if tokens[0].kind == "derived" && needed.is_none() => Context::Expression(Some(Sort::Bool)),
        ":" => Context::Sort { allows_builtin: true },
        "(" | "," if !in_formula && tokens.iter().any(|it| it.kind == ANNOTATION) => Context::NewName,
        "(" | "," if !in_formula => Context::Sort { allows_builtin: false },
        "(" | "," if is_callable && clause.is_none() || needed == Some(".") || in_prophecy => Context::NewName,
        ")" if is_callable && clause.is_none() => Context::Clause,
        "modifies" | "," if in_modifies => Context::Modified,
        NAME if in_modifies && earlier.last().is_some_and(|it| it.kind != NAME) => {
            Context::Expression(Some(Sort::Bool))
        }
        "|" if needed == Some("}") && second == "trace" && !is_in_assertion(earlier) => Context::Transition,
        "init" if blocks > 0 => Context::TraceComponent,
        "safety" if earlier.is_empty() || blocks == 2 && last.starts_line => Context::Expression(Some(Sort::Bool)),
        _ if last.ends_operand() || matches!(last.kind, "{" | "}" | "bool" | "int" | ANNOTATION) || in_prophecy => {
            match needed {
                None => Context::Declaration,
                Some("}") if second == "trace" => Context::TraceComponent,
                Some("}") if blocks == 1 => Context::ProofStep,
                Some("}") => Context::ProofItem,
                Some("then") => Context::Words(&["then"]),
                Some("else") => Context::Words(&["else"]),
                Some("in") => Context::Words(&["in"]),
                _ => Context::NewName,
            }
        }
        _ => Context::Expression(expected_sort(analysis, tokens)),
    }
}

/// Whether a `|` after `tokens` joins formulas, not the calls of one step.
fn is_in_assertion(tokens: &[Token]) -> bool {
    let mut depth = 0;
    for pair in tokens.windows(2).rev() {
        depth += i32::from(pair[1].kind == ")") - i32::from(pair[1].kind == "(");
        if depth == 0 && (pair[1].kind == "assert" || pair[1].kind == NAME && pair[0].ends_operand()) {
            return pair[1].kind == "assert";
        }
    }
    false
}

fn expected_sort(analysis: &Analysis, tokens: &[Token]) -> Option<Sort> {
    let (last, earlier) = tokens.split_last()?;
    match last.kind {
        "," | "(" if last.kind == "," || cursor::applied(analysis, earlier).is_some() => {
            let (global, argument) = cursor::open_call(analysis, tokens)?;
            *analysis.globals()[global].parameters.get(argument)?
        }
        "=" | "!=" | "~=" => operand_sort(analysis, earlier),
        "+" | "-" | "*" | "<" | "<=" | ">" | ">=" => Some(Sort::Int),
        "(" | "then" | "else" | "in" => None,
        _ => Some(Sort::Bool),
    }
}

/// The sort of the operand that `tokens` end with.
fn operand_sort(analysis: &Analysis, tokens: &[Token]) -> Option<Sort> {
    let mut depth = 0;
    let head = tokens.iter().rposition(|token| {
        depth += i32::from(token.kind == ")") - i32::from(token.kind == "(");
        depth == 0 && !matches!(token.kind, "(" | "'")
    })?;
    let name = tokens[head..].iter().find(|it| it.kind == NAME && &analysis.text()[it.span.range()] != "old")?;
    match cursor::occurrence_at(analysis, name.span.start)?.target {
        Target::Global(id) => analysis.globals()[id].result,
        Target::Variable(id) => analysis.variables()[id].sort,
        Target::Sort(_) => None,
    }
}
