//! The state of checking one body: its variables, their sorts, and the states that it may read.

use pyv_logic::{Quantifier, Sort, SymbolId};
use pyv_syntax::ast::{self, Expr, Name};
use pyv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::unify::{BOOL, Clash, Reason, Type, Unifier};
use crate::names::{Access, Global, Target, Variable, VariableKind};
use crate::report::Report;
use crate::resolved::{Body, BodyId, Local, Node};
use crate::scope::Scope;

/// The names that exist only inside an `fbii` proof.
pub(super) type Extras = FxHashMap<String, Extra>;

#[derive(Clone)]
pub(super) enum Extra {
    /// The prophecy of an earlier step, with its index among the file's variables.
    Constant {
        symbol: SymbolId,
        variable: usize,
    },
    Viable {
        symbol: SymbolId,
        parameters: Vec<Option<Sort>>,
    },
    Invariant {
        body: BodyId,
        parameters: Vec<Option<Sort>>,
    },
}

pub(super) struct Checker<'a> {
    pub text: &'a str,
    pub scope: &'a Scope,
    pub report: &'a mut Report,
    pub extras: Option<&'a Extras>,
    /// What is being checked, as in "an axiom".
    pub noun: &'static str,
    pub states: usize,
    /// How many `new`s are around the current expression.
    pub state: usize,
    /// In a body written with `old()`: the state of the current expression. `state` then stays 0.
    pub legacy_state: Option<usize>,
    /// A derived relation sees only the symbols up to its own declaration, which has this index.
    pub horizon: Option<usize>,
    /// Whether free names in capitals are variables. The span is the formula's.
    pub implicit_scope: Option<Span>,
    pub mentions_mutable: bool,
    pub is_sound: bool,
    /// A name was not found. It may be a misspelt variable, whose sort is then left open through no fault of its own.
    pub has_unknown_name: bool,
    pub unifier: Unifier,
    /// The locals that each name is bound to, innermost last.
    pub bound: FxHashMap<&'a str, Vec<Local>>,
    implicit: Vec<(&'a str, Local)>,
    /// The index of local 0 among the file's variables.
    first_variable: usize,
}

impl<'a> Checker<'a> {
    pub fn new(text: &'a str, scope: &'a Scope, report: &'a mut Report, noun: &'static str, states: usize) -> Self {
        Self {
            first_variable: report.variables.len(),
            is_sound: !report.is_muted,
            text,
            scope,
            report,
            extras: None,
            noun,
            states,
            state: 0,
            legacy_state: None,
            horizon: None,
            implicit_scope: None,
            mentions_mutable: false,
            has_unknown_name: false,
            unifier: Unifier::default(),
            bound: FxHashMap::default(),
            implicit: Vec::new(),
        }
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.is_sound &= !diagnostic.is_error();
        self.report.push(diagnostic);
    }

    /// Checks a formula, and closes it over its implicit variables. These can be used anywhere in `extent`.
    pub fn formula(&mut self, expr: &'a Expr, extent: Span) -> Node {
        self.implicit_scope = Some(extent);
        let (node, _) = self.check(expr, BOOL);
        let implicit = std::mem::take(&mut self.implicit);
        implicit.iter().for_each(|&(name, local)| self.release(name, local));
        match implicit.is_empty() {
            true => node,
            false => Node::Quantified(Quantifier::Forall, implicit.iter().map(|it| it.1).collect(), Box::new(node)),
        }
    }

    pub fn finish(mut self, node: Node, parameters: usize) -> Body {
        let mut locals = Vec::new();
        for (local, variable) in self.report.variables[self.first_variable..].iter_mut().enumerate() {
            variable.sort = self.unifier.sort(local);
            self.is_sound &= variable.sort.is_some();
            locals.push((variable.name.as_str().into(), variable.sort.unwrap_or(Sort::Bool)));
        }
        let Self { states, mentions_mutable, is_sound, .. } = self;
        Body { node, locals, parameters, states, mentions_mutable, is_sound }
    }

    pub fn target(&self, local: Local) -> Target {
        Target::Variable(self.first_variable + local)
    }

    pub fn is_visible(&self, global: &Global) -> bool {
        self.horizon.is_none_or(|horizon| global.kind.symbol().is_some() && global.declaration <= horizon)
    }

    /// A new local, not yet in scope.
    pub fn declare(&mut self, variable: &ast::Variable, kind: VariableKind, scope: Span) -> Local {
        let name = &variable.name;
        let sort = variable.sort.as_ref().map(|sort| self.scope.sort(sort, self.report));
        let local = self.add_local(name, kind, scope, sort.map(|it| Type::known(it, Reason::Declared(name.span))));
        let global = self.scope.lookup(&name.text).first().map(|&it| &self.scope.globals[it]);
        let taken = match (global, self.extras.and_then(|extras| extras.get(&name.text))) {
            (Some(global), _) if self.is_visible(global) => Some((global.kind.noun(), global.span)),
            (_, Some(&Extra::Constant { variable, .. })) => Some(("a prophecy", self.report.variables[variable].span)),
            _ => None,
        };
        if let Some((noun, place)) = taken {
            let message = format!("`{}` is already the name of {noun}, so a variable cannot have it", name.text);
            let shadowing = Diagnostic::new(self.scope.later_rule(), "shadowed-global", name.span, message);
            // The meaning is still clear, so the checks that need a sound body go on.
            self.report.push(shadowing.with_related(place, "declared here"));
            self.report.misnamed.push(self.target(local));
        }
        local
    }

    pub fn declare_implicit(&mut self, name: &'a Name, scope: Span) -> Local {
        let local = self.add_local(name, VariableKind::Implicit, scope, None);
        self.bound.entry(&name.text).or_default().push(local);
        self.implicit.push((&name.text, local));
        local
    }

    fn add_local(&mut self, name: &Name, kind: VariableKind, scope: Span, annotated: Option<Type>) -> Local {
        let local = self.report.variables.len() - self.first_variable;
        let is_annotated = annotated.is_some();
        let variable = Variable { name: name.text.clone(), span: name.span, scope, kind, sort: None, is_annotated };
        self.report.variables.push(variable);
        self.report.occurs(name.span, self.target(local), Access::Declare);
        self.unifier.add(annotated.unwrap_or(Type::Any));
        local
    }

    /// Runs `inside` with the variables in scope. Their sorts must be known when it ends.
    pub fn within<T>(
        &mut self,
        variables: &'a [ast::Variable],
        locals: &[Local],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        // Of two with one name, the first is the one that is meant.
        for (variable, &local) in variables.iter().zip(locals).rev() {
            self.bound.entry(&variable.name.text).or_default().push(local);
        }
        let result = inside(self);
        variables.iter().zip(locals).for_each(|(variable, &local)| self.release(&variable.name.text, local));
        result
    }

    fn release(&mut self, name: &str, local: Local) {
        self.bound.get_mut(name).and_then(Vec::pop);
        if self.has_unknown_name || !matches!(self.unifier.resolve(Type::Of(local)), Type::Of(_)) {
            return;
        }
        let variable = &self.report.variables[self.first_variable + local];
        let advice = match variable.kind {
            VariableKind::Implicit => format!("bind it with `forall {name}:SORT.`"),
            _ => format!("write `{name}:SORT`"),
        };
        let error =
            Diagnostic::error("open-sort", variable.span, format!("cannot infer the sort of `{name}`; {advice}"));
        self.constrain(Type::Poisoned, Type::Of(local), error.span);
        self.push(error);
    }

    /// Requires the expression at `place` to have the type `expected`. Returns what is then known of its type.
    pub fn constrain(&mut self, expected: Type, actual: Type, place: Span) -> Type {
        let Err(Clash([(wanted, why_wanted), (found, why_found)])) = self.unifier.unify(expected, actual, place) else {
            return match self.unifier.resolve(actual) {
                Type::Known(sort, None) => Type::Known(sort, Some(Reason::Used(place))),
                _ => actual,
            };
        };
        let describe = |sort: Sort| match sort {
            Sort::Bool => "a formula".to_owned(),
            _ => format!("sort `{}`", self.scope.signature.sort_name(sort)),
        };
        let verb = if found == Sort::Bool { "is" } else { "has" };
        let message = format!("expected {}, but {} {verb} {}", describe(wanted), self.quote(place), describe(found));
        let mut error = Diagnostic::error("sort-mismatch", place, message);
        for (sort, reason) in [(found, why_found), (wanted, why_wanted)] {
            let is_formula = sort == Sort::Bool;
            let sort = self.scope.signature.sort_name(sort);
            error = match reason {
                Some(Reason::Declared(span)) if is_formula => {
                    error.with_related(span, format!("{} is declared here", self.quote(span)))
                }
                Some(Reason::Declared(span)) => {
                    error.with_related(span, format!("{} is declared with sort `{sort}` here", self.quote(span)))
                }
                Some(Reason::Argument(global)) => {
                    let global = &self.scope.globals[global];
                    error.with_related(global.span, format!("`{}` takes sort `{sort}` in that position", global.name))
                }
                Some(Reason::Used(span)) => {
                    error.with_related(span, format!("{} has sort `{sort}` here", self.quote(span)))
                }
                None => error,
            };
        }
        self.push(error);
        Type::Poisoned
    }

    fn quote(&self, span: Span) -> String {
        match self.text.get(span.range()) {
            Some(text) if text.len() <= 40 && !text.contains(['\n', '\r']) => format!("`{text}`"),
            _ => "this expression".to_owned(),
        }
    }
}
