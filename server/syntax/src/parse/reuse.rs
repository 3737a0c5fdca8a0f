//! Takes unchanged declarations from the tree of an earlier version of the text, which is most of them after a keystroke.

use std::collections::HashMap;

use crate::Span;
use crate::ast::{
    Annotation, Component, ComponentKind, Declaration, DeclarationKind, Expr, ExprKind, FbiiStep, File, Name,
    ProofItemKind, Variable,
};
use crate::limits::MAX_ERRORS;

/// Declarations without errors, by their text.
#[derive(Default)]
pub(super) struct Reusable<'a>(HashMap<&'a str, &'a Declaration>);

impl<'a> Reusable<'a> {
    pub fn new(text: &'a str, file: &'a File) -> Self {
        // Past the limit, a declaration may have an error that was not recorded.
        let is_clean = |it: &&Declaration| {
            !it.is_broken
                && file.errors.len() <= MAX_ERRORS
                && !file.errors.iter().any(|error| it.span.encloses(error.span))
        };
        Self(file.declarations.iter().filter(is_clean).map(|it| (&text[it.span.range()], it)).collect())
    }

    /// The declaration that `source` parses to, placed at `start`.
    pub fn get(&self, source: &str, start: usize) -> Option<Declaration> {
        let mut declaration = (*self.0.get(source)?).clone();
        Move { from: declaration.span.start, to: start }.declaration(&mut declaration);
        Some(declaration)
    }
}

#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

impl Move {
    fn spans<'s>(self, spans: impl IntoIterator<Item = &'s mut Span>) {
        for span in spans {
            *span = Span::new(span.start - self.from + self.to, span.end - self.from + self.to);
        }
    }

    fn names<'s>(self, names: impl IntoIterator<Item = &'s mut Name>) {
        self.spans(names.into_iter().map(|name| &mut name.span));
    }

    fn variables(self, variables: &mut [Variable]) {
        self.names(variables.iter_mut().flat_map(|it| std::iter::once(&mut it.name).chain(&mut it.sort)));
    }

    fn annotations(self, annotations: &mut [Annotation]) {
        self.names(annotations.iter_mut().flat_map(|it| std::iter::once(&mut it.name).chain(&mut it.arguments)));
    }

    fn declaration(self, it: &mut Declaration) {
        self.spans([&mut it.span, &mut it.head]);
        self.names(&mut it.name);
        match &mut it.kind {
            DeclarationKind::Sort(annotations) => self.annotations(annotations),
            DeclarationKind::Symbol(symbol) => {
                self.names(symbol.arguments.iter_mut().chain(&mut symbol.result));
                self.annotations(&mut symbol.annotations);
                symbol.derived.iter_mut().for_each(|it| self.expression(it));
            }
            DeclarationKind::Formula(formula) => {
                self.spans(&mut formula.sketch);
                self.expression(&mut formula.body);
            }
            DeclarationKind::Definition(definition) => {
                self.variables(&mut definition.parameters);
                self.names(&mut definition.modifies);
                self.spans([&mut definition.clause]);
                self.expression(&mut definition.body);
            }
            DeclarationKind::Trace { components, .. } => components.iter_mut().for_each(|it| self.component(it)),
            DeclarationKind::Fbii(steps) => steps.iter_mut().for_each(|it| self.step(it)),
            DeclarationKind::Automaton | DeclarationKind::Unknown => {}
        }
    }

    fn component(self, it: &mut Component) {
        self.spans([&mut it.span]);
        match &mut it.kind {
            ComponentKind::Assert(formula) => self.expression(formula),
            ComponentKind::Calls(calls) => calls.iter_mut().for_each(|call| {
                self.spans([&mut call.span, &mut call.name.span]);
                call.arguments.iter_mut().flatten().flatten().for_each(|it| self.expression(it));
            }),
            ComponentKind::AssertInit | ComponentKind::AnyTransition => {}
        }
    }

    fn step(self, it: &mut FbiiStep) {
        self.spans([&mut it.span, &mut it.head]);
        self.names(&mut it.name);
        self.variables(it.prophecy.as_deref_mut().unwrap_or_default());
        for item in it.claims.iter_mut().chain(it.by.iter_mut().flatten()) {
            self.spans([&mut item.span, &mut item.head]);
            self.names(&mut item.name);
            if let ProofItemKind::Claim(body) | ProofItemKind::Select(body) = &mut item.kind {
                self.expression(body);
            }
        }
    }

    fn expression(self, it: &mut Expr) {
        self.spans([&mut it.span]);
        let children: &mut [Expr] = match &mut it.kind {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Missing => &mut [],
            ExprKind::Use(it) => {
                self.names([&mut it.name]);
                it.arguments.as_deref_mut().unwrap_or_default()
            }
            ExprKind::Quantified { variables, body, .. } => {
                self.variables(variables);
                std::slice::from_mut(body)
            }
            ExprKind::Let(variable, parts) => {
                self.variables(std::slice::from_mut(variable));
                &mut parts[..]
            }
            ExprKind::New(body) | ExprKind::Not(body) | ExprKind::Parenthesized(body) | ExprKind::Spare(body) => {
                std::slice::from_mut(body)
            }
            ExprKind::And(parts) | ExprKind::Or(parts) | ExprKind::Distinct(parts) => parts,
            ExprKind::Binary(_, parts) => &mut parts[..],
            ExprKind::If(parts) => &mut parts[..],
        };
        children.iter_mut().for_each(|child| self.expression(child));
    }
}
