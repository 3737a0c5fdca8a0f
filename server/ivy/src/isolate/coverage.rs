//! That some isolate answers for each assertion and property. Otherwise one could be assumed and never proved.

use pyv_syntax::{Diagnostic, Span};

use super::extent::Extent;
use crate::program::{ActionId, Program};
use crate::report::Report;
use crate::syntax::ast::{CheckKind, MonitorKind, Role};

const CODE: &str = "not-checked";

struct Coverage<'a> {
    program: &'a Program,
    extents: &'a [Extent<'a>],
    report: &'a mut Report,
}

pub fn check(program: &Program, extents: &[Extent], report: &mut Report) {
    for fact in
        program.facts.iter().filter(|fact| !extents.iter().any(|it| it.sees(&fact.label) && it.verifies(&fact.label)))
    {
        let head = fact.origin.place.head;
        match fact.role {
            Role::Axiom => {}
            Role::Property => report.push(Diagnostic::error(CODE, head, "no isolate verifies this property")),
            Role::Invariant => {
                report.push(Diagnostic::warning(CODE, head, "no isolate verifies this invariant, so it is skipped"))
            }
        }
    }
    let mut coverage = Coverage { program, extents, report };
    for (caller, action) in program.actions.iter().enumerate() {
        action.calls().for_each(|(callee, span)| coverage.call(caller, callee, span));
    }
    program.exports.iter().for_each(|&it| coverage.export(it));
}

impl Coverage<'_> {
    /// Whether some isolate verifies the one action with the other in sight.
    fn is_paired(&self, verified: ActionId, seen: ActionId) -> bool {
        self.extents.iter().any(|it| it.verifies_action(verified) && it.sees_action(seen))
    }

    fn is_verified(&self, action: ActionId) -> bool {
        self.extents.iter().any(|it| it.verifies_action(action))
    }

    fn call(&mut self, caller: ActionId, callee: ActionId, span: Span) {
        let is_require = |it| it == CheckKind::Require;
        self.demand(self.is_verified(callee), callee, is_assertion, Some(span));
        self.demand(self.is_paired(caller, callee), callee, is_require, Some(span));
        for &(kind, monitor) in &self.program.actions[callee].monitors {
            self.demand(self.is_paired(caller, monitor), monitor, is_require, Some(span));
            let is_shared = self.extents.iter().any(|it| it.verifies_action(caller) && it.verifies_action(monitor));
            let is_covered = match kind {
                MonitorKind::Implement => true,
                MonitorKind::Before => self.is_paired(caller, monitor) || is_shared,
                MonitorKind::After => self.is_paired(callee, monitor) || is_shared,
            };
            self.demand(is_covered, monitor, is_assertion, Some(span));
        }
    }

    fn export(&mut self, action: ActionId) {
        self.demand(self.is_verified(action), action, is_assertion, None);
        for &(_, monitor) in self.program.actions[action].monitors.iter().filter(|it| it.0 != MonitorKind::Before) {
            self.demand(self.is_paired(action, monitor), monitor, is_assertion, None);
        }
    }

    /// Unless `is_covered`, reports the first assertion of this kind in `action`.
    fn demand(&mut self, is_covered: bool, action: ActionId, is_meant: fn(CheckKind) -> bool, call: Option<Span>) {
        let mut checks = self.program.actions[action].checks().map(|it| &self.program.checks[it]);
        let Some(check) = (!is_covered).then(|| checks.find(|it| is_meant(it.kind))).flatten() else { return };
        let (owner, by) = (&check.owner, if call.is_some() { "called" } else { "called by the environment" });
        let message = format!(
            "no isolate checks this `{}` when `{owner}` is {by}; is a name missing after `with`?",
            check.kind.keyword()
        );
        let error = Diagnostic::error(CODE, check.origin.place.head, message);
        self.report.push(call.into_iter().fold(error, |error, span| error.with_related(span, "called here")));
    }
}

fn is_assertion(kind: CheckKind) -> bool {
    kind != CheckKind::Assume
}
