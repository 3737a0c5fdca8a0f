//! Resolves the names and infers the sorts in each declaration.

mod checker;
mod expression;
mod modifies;
mod order;
mod proof;
mod trace;
mod unify;
mod uses;

use checker::Checker;
pub(crate) use proof::{CheckedProof, CheckedStep};
use pyv_logic::SymbolId;
use pyv_syntax::ast::{Annotation, Declaration, DeclarationKind, Definition, Expr, File, Formula, Role};
use pyv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
pub(crate) use trace::CheckedComponent;

use crate::legacy;
use crate::names::{Access, Target, VariableKind};
use crate::report::Report;
use crate::resolved::{Body, Node};
use crate::scope::Scope;

/// What checking found beyond the scope's bodies, by the index of the declaration.
#[derive(Default)]
pub(crate) struct Checked {
    pub modifies: FxHashMap<usize, Vec<SymbolId>>,
    pub traces: FxHashMap<usize, Vec<(CheckedComponent, Span)>>,
    pub proofs: FxHashMap<usize, CheckedProof>,
}

struct Pass<'a> {
    text: &'a str,
    scope: Scope,
    report: &'a mut Report,
    /// Bounds the search of definitions for the symbols that they read.
    fuel: usize,
}

pub(crate) fn check(text: &str, file: &File, scope: Scope, report: &mut Report) -> (Scope, Checked) {
    let mut pass = Pass { text, scope, report, fuel: crate::expand::fuel(text) };
    let mut checked = Checked::default();
    let mut safety_variables = Vec::new();
    for index in order::callees_first(file, &pass.scope) {
        let Some(declaration) = file.declarations.get(index) else {
            pass.scope.bodies[index] = Some(pass.safety(file));
            continue;
        };
        pass.report.is_muted = declaration.is_broken;
        let first_variable = pass.report.variables.len();
        pass.scope.bodies[index] = pass.body(index, declaration);
        match &declaration.kind {
            DeclarationKind::Formula(it) if it.role == Role::Safety && !declaration.is_broken => {
                safety_variables.extend(first_variable..pass.report.variables.len());
            }
            DeclarationKind::Definition(it) => {
                if let Some(body) = pass.scope.bodies[index].take() {
                    checked.modifies.insert(index, pass.modifies(it, &body));
                    pass.scope.bodies[index] = Some(body);
                }
                pass.publish_parameters(declaration, first_variable);
            }
            _ => {}
        }
        if pass.fuel == 0 {
            pass.report.is_muted = false;
            pass.report.push(crate::expand::too_large(declaration.head));
            return (pass.scope, checked);
        }
    }
    for (index, declaration) in file.declarations.iter().enumerate() {
        pass.report.is_muted = declaration.is_broken;
        match &declaration.kind {
            DeclarationKind::Sort(annotations) => pass.annotations(annotations),
            DeclarationKind::Symbol(symbol) => pass.annotations(&symbol.annotations),
            DeclarationKind::Trace { components, .. } => drop(checked.traces.insert(index, pass.trace(components))),
            DeclarationKind::Fbii(steps) => drop(checked.proofs.insert(index, pass.proof(steps, declaration.span))),
            _ => {}
        }
    }
    pass.report.is_muted = false;
    pass.shared_safety_variables(safety_variables);
    pass.dropped_primes(file);
    (pass.scope, checked)
}

/// Checks a formula that stands alone, or in a declaration of the file.
pub(crate) fn formula(text: &str, scope: &Scope, report: &mut Report, declaration: &Declaration, it: &Formula) -> Body {
    let noun = match it.role {
        Role::Theorem { states } => ["a `zerostate` theorem", "a `onestate` theorem", "a theorem"][states],
        role => crate::names::GlobalKind::Formula(role).noun(),
    };
    let mut checker = Checker::new(text, scope, report, noun, it.role.states());
    checker.legacy_state = legacy::is_legacy_body(scope, declaration).then_some(1);
    let node = checker.formula(&it.body, declaration.span);
    let body = checker.finish(node, 0);
    if body.is_sound && !body.mentions_mutable && it.role.states() == 1 {
        let problem = format!("{noun} must mention a mutable symbol");
        let head = declaration.head;
        match it.role {
            Role::Init => {
                let message =
                    "this initial condition mentions no mutable symbol, so it holds in every state; make it an axiom";
                let keyword = pyv_syntax::TextEdit::replace(Span::new(head.start, head.start + "init".len()), "axiom");
                let warning = Diagnostic::warning("no-mutable-symbol", head, message);
                let is_spelt_out = text[head.range()].starts_with("init");
                report.push(if is_spelt_out { warning.with_fix("Change to `axiom`", vec![keyword]) } else { warning });
            }
            Role::Safety | Role::Invariant => {
                let message = format!("{problem}; state a fact about immutable symbols as an axiom or a theorem");
                report.push(Diagnostic::error("no-mutable-symbol", head, message));
            }
            _ => {}
        }
    }
    body
}

impl Pass<'_> {
    fn body(&mut self, index: usize, declaration: &Declaration) -> Option<Body> {
        match &declaration.kind {
            DeclarationKind::Formula(it) => Some(formula(self.text, &self.scope, self.report, declaration, it)),
            DeclarationKind::Definition(it) => Some(self.definition(declaration, it)),
            DeclarationKind::Symbol(symbol) => symbol.derived.as_ref().map(|derived| {
                let mut checker = Checker::new(self.text, &self.scope, self.report, "a derived relation", 1);
                checker.horizon = Some(index);
                let node = checker.formula(derived, declaration.span);
                checker.finish(node, 0)
            }),
            _ => None,
        }
    }

    fn definition(&mut self, declaration: &Declaration, it: &Definition) -> Body {
        let nouns = ["a `zerostate` definition", "a `onestate` definition", "a definition"];
        let noun = if it.is_transition { "a transition" } else { nouns[it.states] };
        let mut checker = Checker::new(self.text, &self.scope, self.report, noun, it.states);
        checker.legacy_state = legacy::is_legacy_body(&self.scope, declaration).then_some(1);
        let locals: Vec<_> = it
            .parameters
            .iter()
            .map(|parameter| checker.declare(parameter, VariableKind::Parameter, declaration.span))
            .collect();
        let node = checker.within(&it.parameters, &locals, |checker| checker.formula(&it.body, declaration.span));
        checker.finish(node, locals.len())
    }

    fn publish_parameters(&mut self, declaration: &Declaration, first_variable: usize) {
        if let Some(id) = declaration.name.as_ref().and_then(|name| self.scope.declared_at(name)) {
            let inferred = self.report.variables[first_variable..].iter().map(|variable| variable.sort);
            self.scope.globals[id].parameters.iter_mut().zip(inferred).for_each(|(sort, inferred)| *sort = inferred);
        }
    }

    fn safety(&self, file: &File) -> Body {
        let parts: Vec<_> = order::safety_declarations(file).collect();
        let bodies = || parts.iter().map(|&id| self.scope.bodies[id].as_ref());
        let call = |&body: &usize| Node::Call {
            body,
            shift: 0,
            by_value: false,
            arguments: Vec::new(),
            span: file.declarations[body].head,
        };
        Body {
            node: Node::And(parts.iter().map(call).collect()),
            locals: Vec::new(),
            parameters: 0,
            states: 1,
            mentions_mutable: bodies().flatten().any(|body| body.mentions_mutable),
            is_sound: bodies().all(|body| body.is_some_and(|body| body.is_sound)),
        }
    }

    /// The formula `safety` joins all safety properties under one quantifier, so their variables must agree.
    fn shared_safety_variables(&mut self, mut variables: Vec<usize>) {
        let all = std::mem::take(&mut self.report.variables);
        variables.sort_by_key(|&index| all[index].span);
        let mut first_uses = FxHashMap::default();
        for variable in variables.into_iter().map(|index| &all[index]).filter(|it| it.kind == VariableKind::Implicit) {
            let Some(sort) = variable.sort else { continue };
            let (first_sort, first) = *first_uses.entry(&variable.name).or_insert((sort, variable.span));
            if first_sort != sort {
                let (name, [here, there]) =
                    (&variable.name, [sort, first_sort].map(|it| self.scope.signature.sort_name(it)));
                let message = format!(
                    "`{name}` has sort `{here}` here, but `{there}` in another safety property; they share their variables, so rename one"
                );
                let clash = Diagnostic::new(self.scope.later_rule(), "sort-mismatch", variable.span, message);
                self.report.push(clash.with_related(first, format!("`{name}` has sort `{there}` here")));
                let index = all.element_offset(variable);
                self.report.misnamed.extend(index.map(Target::Variable));
            }
        }
        self.report.variables = all;
    }

    /// When mypyvy puts arguments into a body, it drops the prime of each symbol there that is applied to something.
    fn dropped_primes(&mut self, file: &File) {
        let called = self.scope.called_with_arguments();
        for (_, declaration) in file.declarations.iter().enumerate().filter(|(index, _)| called.contains(index)) {
            let Some(callee) = &declaration.name else { continue };
            let uses = declaration.expressions().into_iter().flat_map(Expr::descendants).filter_map(Expr::as_use);
            for name in uses.filter(|it| it.primes > 0 && it.arguments.is_some()).map(|it| &it.name) {
                let global = self.scope.lookup(&name.text).first().map(|&id| &self.scope.globals[id]);
                if global.is_some_and(|it| it.kind.symbol().is_some()) {
                    let message = format!(
                        "pyv reads `{}'` in the next state, but mypyvy drops this prime where a formula calls `{}`; write `new(...)`",
                        name.text, callee.text
                    );
                    self.report.push(Diagnostic::warning("primed-definition", name.span, message));
                }
            }
        }
    }

    /// A printer's arguments name symbols, which must follow them through a rename.
    fn annotations(&mut self, annotations: &[Annotation]) {
        let printers = annotations.iter().filter(|it| it.name.text == "@printed_by");
        for argument in printers.flat_map(|it| it.arguments.iter().skip(1)) {
            if let Some(&id) = self.scope.lookup(&argument.text).first() {
                self.report.occurs(argument.span, Target::Global(id), Access::Read);
            }
        }
    }
}
