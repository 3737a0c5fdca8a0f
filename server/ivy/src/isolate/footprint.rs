//! What some actions may run, read, assign and guarantee in one isolate.

use std::collections::BTreeSet;

use pyv_logic::Term;

use super::extent::Extent;
use super::routine::{Caller, Step};
use crate::program::{ActionId, CheckId, Condition, StatementKind, SymbolId, SymbolKind};

#[derive(Default)]
pub struct Footprint<'a> {
    pub reached: BTreeSet<(ActionId, Caller)>,
    /// Each call, with the place of its statement.
    pub calls: Vec<(ActionId, pyv_syntax::Span)>,
    pub terms: Vec<&'a Term>,
    /// The `<` of each `minimizing` and `maximizing`, which no term need have.
    pub orders: Vec<SymbolId>,
    /// Without locals.
    pub assigned: BTreeSet<SymbolId>,
    pub guaranteed: BTreeSet<CheckId>,
    pub assumed: BTreeSet<CheckId>,
}

impl<'a> Footprint<'a> {
    pub fn of(extent: &Extent<'a>, roots: impl IntoIterator<Item = (ActionId, Caller)>) -> Self {
        let (program, mut it) = (extent.program, Self::default());
        let mut pending: Vec<(ActionId, Caller)> = roots.into_iter().collect();
        while let Some((action, caller)) = pending.pop() {
            if !it.reached.insert((action, caller)) {
                continue;
            }
            for step in extent.routine(action, caller) {
                let Step::Run(part) = step else { continue };
                for statement in program.actions[part.code].statements() {
                    it.terms.extend(statement.terms(program));
                    match &statement.kind {
                        StatementKind::Check(id) => {
                            let is_assumed = part.assumes(program.checks[*id].kind);
                            if is_assumed { &mut it.assumed } else { &mut it.guaranteed }.insert(*id);
                        }
                        StatementKind::Assign { symbol, .. } => {
                            it.assigned.extend(
                                (program.vocabulary.symbols[*symbol].kind != SymbolKind::Local).then_some(symbol),
                            );
                        }
                        StatementKind::Call { action, .. } => {
                            pending.push((*action, part.caller_of(*action, extent)));
                            it.calls.push((*action, statement.span));
                        }
                        StatementKind::If { condition: Condition::Some { extreme, .. }, .. } => {
                            it.orders.extend(extreme.iter().map(|it| it.2));
                        }
                        StatementKind::If { .. } | StatementKind::Declare(_) | StatementKind::Block(_) => {}
                    }
                }
            }
        }
        it
    }

    pub fn has_effect(&self) -> bool {
        !self.assigned.is_empty() || !self.guaranteed.is_empty()
    }
}
