//! The dialect that mypyvy dropped in 2020: `old()`, `sketch invariant` and automata.

mod rewrite;

use pyv_syntax::ast::{Declaration, DeclarationKind, Expr, ExprKind, File, Role, Use};
use pyv_syntax::{Diagnostic, Span};
pub(crate) use rewrite::edits;

use crate::scope::Scope;

pub(crate) const CODE: &str = "legacy";
pub(crate) const FIX: &str = "Convert old() to new()";

/// The `E` of `old(E)`.
pub(crate) fn old_argument(it: &Use) -> Option<&Expr> {
    match it.arguments.as_deref() {
        Some([argument]) if it.name.text == "old" && it.primes == 0 => Some(argument),
        _ => None,
    }
}

fn uses(declaration: &Declaration) -> impl Iterator<Item = &Use> {
    declaration.expressions().into_iter().flat_map(Expr::descendants).filter_map(Expr::as_use)
}

/// The first `old` that is the legacy operator. A file that declares its own has none.
pub(crate) fn first_old(file: &File) -> Option<Span> {
    let declares_old = |it: &Declaration| {
        !matches!(it.kind, DeclarationKind::Sort(_)) && it.name.as_ref().is_some_and(|name| name.text == "old")
    };
    let first = file.declarations.iter().flat_map(uses).find(|it| old_argument(it).is_some())?;
    (!file.declarations.iter().any(declares_old)).then_some(first.name.span)
}

/// The one warning for a legacy file.
pub(crate) fn warning(file: &File) -> Option<Diagnostic> {
    let other_form = |it: &Declaration| -> Option<(Span, &str)> {
        match &it.kind {
            DeclarationKind::Formula(formula) => Some((formula.sketch?, "`sketch`")),
            DeclarationKind::Automaton => Some((it.head, "an automaton")),
            _ => None,
        }
    };
    let (span, form) =
        first_old(file).map(|span| (span, "`old()`")).or_else(|| file.declarations.iter().find_map(other_form))?;
    let message = format!("this file uses {form}, which mypyvy no longer accepts; `pyv migrate` converts it");
    Some(Diagnostic::warning(CODE, span, message))
}

pub(crate) fn skipped_automata(file: &File) -> impl Iterator<Item = Diagnostic> + '_ {
    (file.declarations.iter().filter(|it| matches!(it.kind, DeclarationKind::Automaton))).map(|it| {
        Diagnostic::warning("skipped-automaton", it.head, "this automaton is skipped: nothing in it is checked")
    })
}

/// Whether a bare mutable symbol in this declaration is read in the next state.
pub(crate) fn is_legacy_body(scope: &Scope, declaration: &Declaration) -> bool {
    let body = match &declaration.kind {
        _ if !scope.uses_old => return false,
        DeclarationKind::Definition(it) if it.states == 2 => &it.body,
        DeclarationKind::Formula(it) if it.role == (Role::Theorem { states: 2 }) => &it.body,
        _ => return false,
    };
    let is_new_or_prime = |expr: &Expr| match &expr.kind {
        ExprKind::New(_) => true,
        ExprKind::Use(it) => it.primes > 0,
        _ => false,
    };
    // A body needs no `old` of its own: it may only assign, or leave the pre-state to a definition that it calls.
    uses(declaration).any(|it| old_argument(it).is_some()) || !body.descendants().any(is_new_or_prime)
}
