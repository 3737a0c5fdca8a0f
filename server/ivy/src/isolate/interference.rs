//! That what an isolate leaves out cannot spoil what it relies on.

use std::collections::BTreeSet;

use pyv_syntax::{Diagnostic, Span};

use super::View;
use crate::program::{ActionId, SymbolId};
use crate::report::Report;

const CODE: &str = "interference";

impl View<'_> {
    /// No action out of sight may assign a symbol that the isolate reads.
    pub(super) fn check_unseen_effects(&self, report: &mut Report) {
        let program = self.program();
        let own =
            self.axioms.iter().chain(&self.properties).chain(&self.invariants).map(|&it| &program.facts[it].formula);
        let read = program.dependencies(own.chain(self.footprint.terms.iter().copied()), |_| true);
        let exports = program.exports.iter().map(|&it| (it, program.actions[it].origin.place.head));
        for (action, span) in self.footprint.calls.iter().copied().chain(exports) {
            self.check_action(action, span, &read, report);
        }
        // What an unseen initializer assigns is just arbitrary, unless a seen one has a say in it too.
        let initial = self.initializers.iter().flat_map(|&it| program.actions[it].statements());
        let mut touched: BTreeSet<SymbolId> =
            self.initializers.iter().flat_map(|&it| program.actions[it].assignments()).map(|it| it.0).collect();
        touched.extend(initial.flat_map(|it| it.terms(program)).flat_map(|it| it.symbols()));
        let touched = &touched & &read;
        for &initializer in &program.initializers {
            self.check_action(initializer, program.actions[initializer].origin.place.head, &touched, report);
        }
    }

    fn check_action(&self, action: ActionId, span: Span, read: &BTreeSet<SymbolId>, report: &mut Report) {
        let program = self.program();
        let with_monitors = |id: ActionId| program.actions[id].monitors.iter().map(|it| it.1).chain([id]);
        let (mut pending, mut visited): (Vec<ActionId>, _) = (with_monitors(action).collect(), BTreeSet::new());
        while let Some(unseen) = pending.pop() {
            if self.extent.sees_action(unseen) || !visited.insert(unseen) {
                continue;
            }
            if let Some((symbol, place)) = program.actions[unseen].assignments().find(|it| read.contains(&it.0)) {
                let (isolate, symbol) = (&self.extent.isolate.name, &program.vocabulary.symbols[symbol].name);
                let message = format!(
                    "the isolate `{isolate}` reads `{symbol}`, but this may change it by code that it does not see"
                );
                return report.push(Diagnostic::error(CODE, span, message).with_related(place, "assigned here"));
            }
            pending.extend(program.actions[unseen].calls().flat_map(|it| with_monitors(it.0)));
        }
    }

    /// Another isolate's invariant holds between its own actions, and so not while one of them calls this isolate.
    pub(super) fn check_borrowed_invariants(&self, report: &mut Report) {
        let actions = &self.program().actions;
        let mut callers = self.entry_points.clone();
        let calls_into = |callers: &BTreeSet<ActionId>, id: &ActionId| {
            !callers.contains(id) && actions[*id].calls().any(|it| callers.contains(&it.0))
        };
        while let Some(caller) = (0..actions.len()).find(|id| calls_into(&callers, id)) {
            callers.insert(caller);
        }
        for (fact, keepers) in &self.borrowed {
            if let Some(&outer) = keepers.iter().find(|it| callers.contains(it) && !self.entry_points.contains(it)) {
                let (isolate, outer) = (&self.extent.isolate.name, &actions[outer].name);
                let message = format!(
                    "the isolate `{isolate}` assumes this invariant, which need not hold while `{outer}` calls it"
                );
                report.push(Diagnostic::error(CODE, self.program().facts[*fact].origin.place.head, message));
            }
        }
    }
}
