//! What is at and around an offset.

use pyv_model::names::{Access, Occurrence, Target};
use pyv_model::{Analysis, Span};
use pyv_syntax::ast::Declaration;
use pyv_syntax::token::{NAME, Token};

/// Every occurrence of a name, in order. Where a syntax error left names out of the tree, spelling resolves them.
pub(super) fn occurrences(analysis: &Analysis) -> Vec<Occurrence> {
    let known = analysis.occurrences();
    let mut all = known.to_vec();
    for declaration in analysis.syntax().declarations.iter().filter(|it| it.is_broken) {
        let mut variables = std::collections::HashMap::new();
        let mut follows_colon = false;
        for token in tokens_in(analysis, declaration.span) {
            let is_sort = std::mem::replace(&mut follows_colon, token.kind == ":");
            let name = &analysis.text()[token.span.range()];
            match known.binary_search_by_key(&token.span, |it| it.span).map(|index| known[index].target) {
                Ok(target @ Target::Variable(_)) => drop(variables.insert(name, target)),
                Err(_) if token.kind == NAME => {
                    let value = || variables.get(name).copied().or(analysis.find_global(name).map(Target::Global));
                    let sort = analysis.find_sort(name).map(Target::Sort);
                    let target = if is_sort { sort.or_else(value) } else { value().or(sort) };
                    all.extend(target.map(|target| Occurrence { span: token.span, target, access: Access::Read }));
                }
                _ => {}
            }
        }
    }
    all.sort_by_key(|it| it.span);
    all
}

pub(super) fn occurrence_at(analysis: &Analysis, offset: usize) -> Option<Occurrence> {
    let find = |all: &[Occurrence]| {
        all[..all.partition_point(|it| it.span.start <= offset)].last().filter(|it| it.span.touches(offset)).copied()
    };
    find(analysis.occurrences()).or_else(|| find(&occurrences(analysis)))
}

pub(super) fn tokens_in(analysis: &Analysis, span: Span) -> &[Token] {
    let tokens = &analysis.syntax().tokens;
    let tokens = &tokens[..tokens.partition_point(|it| it.span.end <= span.end)];
    &tokens[tokens.partition_point(|it| it.span.start < span.start)..]
}

/// The last declaration that starts before `offset`. A declaration is never over until the next one starts.
pub(super) fn declaration_before(analysis: &Analysis, offset: usize) -> Option<&Declaration> {
    let declarations = &analysis.syntax().declarations;
    declarations[..declarations.partition_point(|it| it.span.start < offset)].last()
}

/// The tokens of the current declaration that end by `offset`.
pub(super) fn tokens_before(analysis: &Analysis, offset: usize) -> &[Token] {
    declaration_before(analysis, offset).map_or(&[], |it| tokens_in(analysis, Span::new(it.span.start, offset)))
}

pub(super) fn is_in_comment(analysis: &Analysis, offset: usize) -> bool {
    analysis.syntax().comments.iter().any(|it| it.start < offset && offset <= it.end)
}

/// The innermost call that `tokens` leave open: its global, and the index of the current argument.
pub(super) fn open_call(analysis: &Analysis, tokens: &[Token]) -> Option<(usize, usize)> {
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut in_binder = false;
    for (index, token) in tokens.iter().enumerate() {
        match (token.kind, open.last_mut()) {
            ("(", _) => open.push((index, 0)),
            (")", _) => drop(open.pop()),
            ("forall" | "exists" | ".", _) => in_binder = token.kind != ".",
            (",", Some((_, argument))) if !in_binder => *argument += 1,
            _ => {}
        }
    }
    open.iter().rev().find_map(|&(bracket, argument)| Some((applied(analysis, &tokens[..bracket])?, argument)))
}

/// The global that a `(` right after `tokens` gives arguments to.
pub(super) fn applied(analysis: &Analysis, tokens: &[Token]) -> Option<usize> {
    let name = tokens.iter().rev().find(|it| it.kind != "'").filter(|it| it.kind == NAME)?;
    match occurrence_at(analysis, name.span.start)? {
        Occurrence { target: Target::Global(id), access: Access::Read | Access::ReadNext, .. } => Some(id),
        _ => None,
    }
}
