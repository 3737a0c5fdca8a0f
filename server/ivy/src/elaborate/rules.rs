//! Ivy's rules for a whole program: nothing is recursive, and nothing that an axiom or a definition fixes is assigned.

use std::collections::{BTreeMap, BTreeSet};

use pyv_logic::Term;
use pyv_syntax::Diagnostic;

use crate::graph::find_cycle;
use crate::program::{Program, SymbolId, SymbolKind};
use crate::report::Report;
use crate::syntax::ast::Role;

pub fn check(program: &Program, report: &mut Report) {
    let symbols = &program.vocabulary.symbols;
    let uses = |symbol: SymbolId| match (program.definitions.get(&symbol), &symbols[symbol].kind) {
        (Some(definition), _) => definition.body.symbols().into_iter().collect(),
        (None, SymbolKind::OrEqual(less)) => vec![*less],
        (None, _) => Vec::new(),
    };
    if let Some(cycle) = find_cycle(symbols.len(), uses) {
        let defined = cycle.iter().find_map(|it| Some((it, program.definitions.get(it)?)));
        defined.and_then(|(&id, it)| {
            report.refuse::<()>(it.origin.place.head, &format!("recursion, as in `{}`", symbols[id].name))
        });
    }
    let calls = |id: usize| {
        let action = &program.actions[id];
        action.calls().map(|it| it.0).chain(action.monitors.iter().map(|it| it.1)).collect()
    };
    if let Some(cycle) = find_cycle(program.actions.len(), calls) {
        let calls = cycle.iter().flat_map(|&it| program.actions[it].calls());
        let call = calls.into_iter().find(|it| cycle.contains(&it.0));
        call.and_then(|(id, span)| {
            report.refuse::<()>(span, &format!("recursion: `{}` ends up calling itself", program.actions[id].name))
        });
    }

    let mut fixed = BTreeMap::new();
    for axiom in program.facts.iter().filter(|it| it.role == Role::Axiom) {
        let mentioned = program.dependencies([&axiom.formula], |_| true);
        fixed.extend(mentioned.into_iter().map(|it| (it, (axiom.origin, "an axiom mentions it"))));
    }
    fixed.extend(program.definitions.iter().map(|(&id, it)| (id, (it.origin, "it is defined"))));
    for (symbol, span) in program.actions.iter().flat_map(|it| it.assignments()) {
        if let Some((origin, why)) = fixed.get(&symbol) {
            let message = format!("`{}` cannot be assigned, since {why}", symbols[symbol].name);
            report.push(Diagnostic::error("immutable", span, message).with_related(origin.place.head, "here"));
        }
    }
    for action in program.actions.iter().filter(|it| !it.body.is_empty()) {
        if let Some(other) = action.implementation() {
            let message = format!("`{}` is already implemented", action.name);
            let error = Diagnostic::error("duplicate-name", program.actions[other].origin.place.head, message);
            report.push(error.with_related(action.origin.place.head, "here"));
        }
    }
}

impl Program {
    /// The symbols of some terms, with those of the definitions that `is_unfolded` picks, however deep.
    pub fn dependencies<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
        is_unfolded: impl Fn(SymbolId) -> bool,
    ) -> BTreeSet<SymbolId> {
        let (mut pending, mut found): (Vec<SymbolId>, _) =
            (terms.into_iter().flat_map(Term::symbols).collect(), BTreeSet::new());
        while let Some(symbol) = pending.pop() {
            match self.vocabulary.symbols[symbol].kind {
                SymbolKind::Local => {}
                SymbolKind::OrEqual(less) => pending.push(less),
                _ if found.insert(symbol) && is_unfolded(symbol) => {
                    pending.extend(self.definitions.get(&symbol).into_iter().flat_map(|it| it.body.symbols()));
                }
                _ => {}
            }
        }
        found
    }
}
