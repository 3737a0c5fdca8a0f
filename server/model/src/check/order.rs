//! The order in which to check bodies: each after those that it uses, since a parameter's sort may be inferred.

use pyv_syntax::ast::{DeclarationKind, Expr, File, Role};

use crate::resolved::BodyId;
use crate::scope::Scope;

pub(super) fn safety_declarations(file: &File) -> impl Iterator<Item = BodyId> + '_ {
    (0..file.declarations.len()).filter(
        |&index| matches!(&file.declarations[index].kind, DeclarationKind::Formula(it) if it.role == Role::Safety),
    )
}

/// Every declaration and the formula `safety`. On a cycle, some body comes before one that it uses.
pub(super) fn callees_first(file: &File, scope: &Scope) -> Vec<BodyId> {
    let mut order = Vec::new();
    let mut is_seen = vec![false; scope.safety + 1];
    // `safety` is entered first, so that a cycle through it ends at a use of the word.
    let mut stack: Vec<(BodyId, bool)> = (0..scope.safety).rev().chain([scope.safety]).map(|id| (id, false)).collect();
    while let Some((id, is_ready)) = stack.pop() {
        if is_ready {
            order.push(id);
        } else if !std::mem::replace(&mut is_seen[id], true) {
            stack.push((id, true));
            stack.extend(callees(file, scope, id).into_iter().rev().map(|callee| (callee, false)));
        }
    }
    order
}

fn callees(file: &File, scope: &Scope, id: BodyId) -> Vec<BodyId> {
    let Some(declaration) = file.declarations.get(id) else {
        return safety_declarations(file).collect();
    };
    (declaration.expressions().into_iter().flat_map(Expr::descendants).filter_map(Expr::as_use))
        .filter_map(|it| match scope.lookup(&it.name.text).first().map(|&global| &scope.globals[global]) {
            Some(global) => global.kind.symbol().is_none().then_some(global.declaration),
            None => (it.name.text == "safety").then_some(scope.safety),
        })
        .collect()
}
