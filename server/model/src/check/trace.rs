//! Checks the components of a trace.

use pyv_syntax::ast::{Call, Component, ComponentKind, Expr};
use pyv_syntax::{Diagnostic, Span};

use super::Pass;
use super::checker::Checker;
use super::uses::is_same_rank;
use crate::names::{Access, GlobalKind, Target};
use crate::resolved::Body;

pub(crate) enum CheckedComponent {
    Assert(Body),
    AssertInit,
    AnyTransition,
    /// Each global that is called, with its arguments if they are given.
    Calls(Vec<(usize, Option<Vec<Option<Body>>>)>),
}

impl Pass<'_> {
    pub(super) fn trace(&mut self, components: &[Component]) -> Vec<(CheckedComponent, Span)> {
        let mut has_stepped = false;
        let mut check = |component: &Component| match &component.kind {
            ComponentKind::Assert(formula) => {
                let mut checker = Checker::new(self.text, &self.scope, self.report, "an assertion", 1);
                let node = checker.formula(formula, component.span);
                CheckedComponent::Assert(checker.finish(node, 0))
            }
            ComponentKind::AssertInit => {
                if has_stepped {
                    let message = "`assert init` can only come before the first step";
                    self.report.push(Diagnostic::error("wrong-state", component.span, message));
                }
                CheckedComponent::AssertInit
            }
            ComponentKind::AnyTransition => {
                has_stepped = true;
                CheckedComponent::AnyTransition
            }
            ComponentKind::Calls(calls) => {
                has_stepped = true;
                CheckedComponent::Calls(calls.iter().filter_map(|call| self.call(call)).collect())
            }
        };
        components.iter().map(|component| (check(component), component.span)).collect()
    }

    fn call(&mut self, call: &Call) -> Option<(usize, Option<Vec<Option<Body>>>)> {
        let target = self.callee(call);
        let Some(given) = &call.arguments else {
            return Some((target?, None));
        };
        let mut sorts = target.map_or(&[][..], |id| &self.scope.globals[id].parameters);
        if target.is_some() && sorts.len() != given.len() {
            let mut checker = Checker::new(self.text, &self.scope, self.report, "a trace", 1);
            checker.wrong_arity(&call.name.text, call.span, given.len(), sorts.len(), target);
            sorts = &[];
        }
        let mut check = |index: usize, argument: &Expr| {
            let mut checker = Checker::new(self.text, &self.scope, self.report, "an argument of a step", 1);
            let node = checker.argument(argument, sorts.get(index).copied().flatten(), target);
            checker.finish(node, 0)
        };
        let arguments = given.iter().enumerate().map(|(index, it)| it.as_ref().map(|it| check(index, it))).collect();
        Some((target?, Some(arguments)))
    }

    fn callee(&mut self, call: &Call) -> Option<usize> {
        let (name, globals) = (&call.name, &self.scope.globals);
        let mut callable = self.scope.lookup(&name.text).iter().filter(|&&id| globals[id].kind.symbol().is_none());
        let Some(&id) = callable.next() else {
            let known = globals.iter().filter(|it| it.kind == GlobalKind::Transition);
            self.report.unknown("transition", name, known.map(|it| it.name.as_str()));
            return None;
        };
        if self.scope.is_legacy
            && callable.next().is_some_and(|&twin| is_same_rank(globals[id].kind, globals[twin].kind))
        {
            let message = format!("`{}` is declared twice, so it is not clear which one is meant", name.text);
            self.report.push(Diagnostic::error("duplicate-name", name.span, message));
        }
        self.report.occurs(name.span, Target::Global(id), Access::Read);
        (!globals[id].is_broken).then_some(id)
    }
}
