//! The frame condition that a transition lacks, in words and as an edit.

use itertools::Itertools;
use pyv_logic::{Signature, Sort, SymbolId, Term, Transition, Var, print};
use pyv_syntax::ast::{Expr, ExprKind, Operator};
use pyv_syntax::{TextEdit, line_ending};

use super::updates::Update;
use crate::Model;

pub(super) struct Frame<'a> {
    signature: &'a Signature,
    symbol: SymbolId,
    /// One for each argument of the symbol.
    variables: Vec<Var>,
    /// For each update, what is true of the variables where it applies. `None` if that cannot be said at the top of the body.
    updated: Option<Vec<Term>>,
}

impl<'a> Frame<'a> {
    pub fn new(model: &'a Model, transition: &Transition, symbol: SymbolId, updates: &[Update]) -> Self {
        let first_id = Term::forall(transition.parameters.clone(), transition.body.clone()).fresh_id();
        let sorts = &model.system.signature.symbols[symbol].arguments;
        let variable = |((name, &sort), id): ((String, _), _)| Var { id, sort: Sort::Named(sort), name: name.into() };
        let names = variables(model, symbol, &transition.parameters);
        let variables: Vec<Var> = names.into_iter().zip(sorts).zip(first_id..).map(variable).collect();
        let is_sayable = |term: &Term| {
            let in_scope = || transition.parameters.iter().chain(&variables);
            term.free_ids().into_iter().all(|id| in_scope().any(|it| it.id == id)) && !term.has_quantifier()
        };
        let updated = updates.iter().map(|it| reach(it, &variables).filter(is_sayable)).unique().collect();
        Self { signature: &model.system.signature, symbol, variables, updated }
    }

    /// `leads(N)`
    pub fn application(&self) -> String {
        let names: Vec<String> = self.variables.iter().map(|it| it.name.to_string()).collect();
        application(&self.signature.symbols[self.symbol].name, &names)
    }

    /// Where the symbol is free: ``for every `N` but `n` ``.
    pub fn extent(&self) -> String {
        match (self.updated.as_deref(), &self.variables[..]) {
            (Some([Term::Equal(var, element)]), [only]) if **var == Term::Var(only.clone()) => {
                format!("for every `{}` but `{}`", only.name, print(self.signature, element))
            }
            (Some(updated), _) => format!("unless `{}`", print(self.signature, &Term::or(updated.to_vec()))),
            (None, _) => "wherever it does not set it".into(),
        }
    }

    /// Adds the frame condition to `body`. One that `is_legacy` reads the state before the step through `old`.
    pub fn edits(&self, text: &str, body: &Expr, is_legacy: bool) -> Option<Vec<TextEdit>> {
        let untouched = Term::and(self.updated.clone()?.into_iter().map(Term::negate));
        let (mut condition, now) = (print(self.signature, &untouched), self.application());
        if is_legacy && untouched.mentions_mutable(self.signature) {
            (!untouched.reads_next_state()).then_some(())?;
            condition = format!("old({condition})");
        } else if !matches!(untouched, Term::And(_) | Term::Not(_) | Term::App { .. }) {
            condition = format!("({condition})");
        }
        let (next, now) = if is_legacy { (now.clone(), format!("old({now})")) } else { (format!("new({now})"), now) };
        let unchanged = match self.signature.symbols[self.symbol].result {
            Sort::Bool => format!("({next} <-> {now})"),
            _ => format!("{next} = {now}"),
        };
        let binders: Vec<&str> = self.variables.iter().map(|it| &*it.name).collect();
        Some(conjoin(text, body, &format!("(forall {}. {condition} -> {unchanged})", binders.join(", "))))
    }
}

/// That the update sets the tuple of `variables`.
fn reach(update: &Update, variables: &[Var]) -> Option<Term> {
    let (mut renaming, mut parts) = (Vec::new(), Vec::new());
    for (argument, variable) in update.arguments.iter().zip(variables.iter().cloned().map(Term::Var)) {
        match argument {
            Term::Var(own) if update.variables.contains(&own) && renaming.iter().all(|(id, _)| *id != own.id) => {
                renaming.push((own.id, variable));
            }
            _ => parts.push(variable.equals(argument.clone())),
        }
    }
    (!update.is_optional).then(|| Term::and(update.conditions.iter().cloned().chain(parts)).substitute(&renaming))
}

/// Names for a symbol's arguments, from the initials of their sorts, that no global or parameter has.
pub(super) fn variables(model: &Model, symbol: SymbolId, parameters: &[Var]) -> Vec<String> {
    let (signature, mut names) = (&model.system.signature, Vec::new());
    for &sort in &signature.symbols[symbol].arguments {
        let initial = signature.sorts[sort].name.chars().find(char::is_ascii_alphabetic).unwrap_or('x');
        let initial = initial.to_ascii_uppercase();
        let is_free = |name: &String| {
            !names.contains(name) && !model.names.contains(name) && parameters.iter().all(|it| *it.name != **name)
        };
        let name = std::iter::once(initial.to_string()).chain((2..).map(|it| format!("{initial}{it}"))).find(is_free);
        names.extend(name);
    }
    names
}

pub(super) fn application(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

/// Adds a conjunct to the end of `body`: on a line of its own if the body starts one.
fn conjoin(text: &str, body: &Expr, conjunct: &str) -> Vec<TextEdit> {
    let before = &text[..body.span.start];
    let (line, indent) = before.split_at(before.trim_end_matches([' ', '\t']).len());
    let gap = if line.ends_with(['\n', '\r']) { format!("{}{indent}", line_ending(text)) } else { " ".into() };
    let binds_loosely = |it: &Expr| match it.kind {
        ExprKind::Quantified { .. } | ExprKind::If(_) | ExprKind::Let(..) | ExprKind::Or(_) => true,
        ExprKind::Binary(operator, _) => matches!(operator, Operator::Iff | Operator::Implies),
        _ => false,
    };
    if body.descendants().any(|it| it.span.end == body.span.end && binds_loosely(it)) {
        return vec![
            TextEdit::insert(body.span.start, "("),
            TextEdit::insert(body.span.end, format!("){gap}& {conjunct}")),
        ];
    }
    vec![TextEdit::insert(body.span.end, format!("{gap}& {conjunct}"))]
}
