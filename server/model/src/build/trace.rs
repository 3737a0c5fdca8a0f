//! Builds a trace query.

use pyv_syntax::Span;

use super::{Builder, Built};
use crate::check::CheckedComponent;
use crate::resolved::Body;
use crate::{Call, Component, ComponentKind, TraceQuery};

impl Builder<'_> {
    pub(super) fn trace(&mut self, index: usize, expects_sat: bool) -> Built<TraceQuery> {
        let mut components = Vec::new();
        for &(ref component, span) in &self.checked.traces[&index] {
            let kind = match component {
                CheckedComponent::Assert(body) => ComponentKind::Assert(self.expand(body, span)?.1),
                CheckedComponent::AssertInit => ComponentKind::AssertInit,
                CheckedComponent::AnyTransition => ComponentKind::AnyTransition,
                CheckedComponent::Calls(calls) => {
                    let calls = calls.iter().map(|(global, arguments)| self.call(*global, arguments.as_deref(), span));
                    ComponentKind::Calls(calls.collect::<Built<_>>()?)
                }
            };
            components.push(Component { kind, span });
        }
        let starts_initial = components.first().is_some_and(|it| !matches!(it.kind, ComponentKind::Assert(_)))
            || components.iter().any(|it| it.kind == ComponentKind::AssertInit);
        Ok(TraceQuery { expects_sat, starts_initial, components, place: self.place(index) })
    }

    fn call(&mut self, global: usize, given: Option<&[Option<Body>]>, span: Span) -> Built<Call> {
        let declaration = self.scope.globals[global].declaration;
        let transition = self.transition(declaration, span)?;
        let mut arguments = vec![None; transition.parameters.len()];
        for (argument, body) in arguments.iter_mut().zip(given.unwrap_or_default()) {
            if let Some(body) = body {
                *argument = Some(self.expand(body, span)?.1);
            }
        }
        Ok(Call { index: self.transitions.get(&declaration).copied(), transition, arguments })
    }
}
