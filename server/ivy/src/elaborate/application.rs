//! What a dotted name with arguments means: a symbol, an operator, a call, or a member of a value's type.

use std::collections::VecDeque;

use pyv_logic::{Sort, Term};
use pyv_syntax::Span;

use super::expression::{Call, Elaborator, Local, Typed};
use crate::expand::scope::{Meaning, ParameterId};
use crate::expand::tree::{join, lineage, parent, prefixes};
use crate::program::{ActionId, Entry, OLD, SymbolId, SymbolKind};
use crate::syntax::ast::{Expr, ExprKind, Name, dotted, span_of};
use crate::wording::{count, takes};

/// The names and arguments of an application that are still to be used, from the left.
struct Rest<'a> {
    path: &'a [Name],
    members: VecDeque<String>,
    arguments: VecDeque<(Typed, Span)>,
    /// How many of the arguments the text does not show, for messages.
    implicit: usize,
    state: usize,
}

impl Elaborator<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Option<Typed> {
        let values = self.values(expr)?;
        self.only(values, expr.span)
    }

    fn only(&mut self, mut values: Vec<Typed>, span: Span) -> Option<Typed> {
        match values.len() {
            1 => values.pop(),
            other => self.report.error(
                "wrong-arity",
                span,
                format!("one value is needed here, but this has {}", count(other, "result")),
            ),
        }
    }

    /// One value, or the results of a call.
    pub(super) fn values(&mut self, expr: &Expr) -> Option<Vec<Typed>> {
        let (base, path, arguments, is_old) = match &expr.kind {
            ExprKind::Apply { path, arguments, is_old } => (None, path, arguments, *is_old),
            ExprKind::Method { base, path, arguments } => (Some(self.infer(base)?), path, arguments, false),
            _ => return self.infer(expr).map(|it| vec![it]),
        };
        if is_old && self.formula.calls.is_none() {
            return self.report.error("misplaced", expr.span, "`old` cannot be used here");
        }
        let arguments = arguments.iter().map(|it| Some((self.infer(it)?, it.span))).collect::<Option<_>>()?;
        self.application(base, path, arguments, if is_old { OLD } else { 0 })
    }

    pub(super) fn application(
        &mut self,
        base: Option<Typed>,
        path: &[Name],
        arguments: VecDeque<(Typed, Span)>,
        state: usize,
    ) -> Option<Vec<Typed>> {
        let members = path.iter().map(|it| it.text.clone()).collect();
        let mut rest = Rest { path, members, arguments, implicit: 0, state };
        let mut values = match base {
            Some(base) => vec![base],
            None => self.start(&mut rest)?,
        };
        while let Some(member) = rest.members.pop_front() {
            let base = self.only(values, span_of(path))?;
            values = self.member(base, &member, &mut rest)?;
        }
        if !rest.arguments.is_empty() {
            return self.report.error("wrong-arity", span_of(path), format!("`{}` takes no arguments", dotted(path)));
        }
        Some(values)
    }

    /// Uses the first name, or as many as make up a full name.
    fn start(&mut self, rest: &mut Rest) -> Option<Vec<Typed>> {
        let (first, span, names) = (&rest.path[0], span_of(rest.path), self.names);
        if let Some((_, local, declaration)) = self.locals.iter().rfind(|it| it.0 == first.text).cloned() {
            self.report.occurs(first.span, declaration);
            rest.members.pop_front();
            return match local {
                Local::Symbol(id) => self.symbol(id, rest),
                Local::Variable(sort) => Some(vec![self.free(&first.text, &first.text, sort, first.span)]),
            };
        }
        let (written, parameters) = match names.scopes.resolve(names.scope, rest.path) {
            Meaning::Global { name, parameters } => (name, parameters),
            Meaning::Parameter(id, members) => {
                self.report.occurs(first.span, names.scopes.parameters[id].0.name.span);
                rest.members = members.into();
                return Some(vec![self.object_parameter(id, span)?]);
            }
        };
        let full = names.tree.without_aliases(&written);
        if let Some(value) = self.built_in(&full, rest)? {
            rest.members.clear();
            return Some(vec![value]);
        }
        let Some((name, &entry)) = prefixes(&full).find_map(|it| Some((it, self.vocabulary.entries.get(it)?))) else {
            if self.vocabulary.type_ids.contains_key(&full) || names.tree.is_object(&full) {
                return self.report.error(
                    "misplaced",
                    span,
                    format!("`{}` is a type or an object, and has no value", dotted(rest.path)),
                );
            }
            let object = format!("{}.", names.scopes.all[names.scope].object);
            let locals = self.locals.iter().map(|it| it.0.as_str());
            let globals = self.vocabulary.entries.keys().map(|it| it.strip_prefix(&object).unwrap_or(it));
            return self.report.unknown("name", &dotted(rest.path), span, locals.chain(globals));
        };
        rest.members = full[name.len()..].split('.').skip(1).map(str::to_owned).collect();
        let used = rest.path.len().saturating_sub(rest.members.len());
        names.record(&rest.path[..used], lineage(&written).nth(rest.members.len()).unwrap_or(name), self.report);
        // The values of a type belong to no one instance of an object.
        if !matches!(entry, Entry::Symbol(id) if self.vocabulary.symbols[id].kind == SymbolKind::Value) {
            for &id in parameters.iter().rev() {
                let value = self.object_parameter(id, span)?;
                rest.arguments.push_front((value, span));
            }
            rest.implicit = parameters.len();
        }
        self.entry(entry, rest)
    }

    /// `Some(None)` if the name is no numeral, operator or truth value.
    fn built_in(&mut self, name: &str, rest: &mut Rest) -> Option<Option<Typed>> {
        let span = span_of(rest.path);
        Some(Some(match name {
            "true" | "false" => (Term::Bool(name == "true"), Sort::Bool),
            "=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" => {
                let sort = self.formula.inference.unknown(name, span);
                let mut operands = self.take(&[sort; 2], rest)?;
                if name.starts_with('>') {
                    operands.reverse();
                }
                match name {
                    "=" => (operands.remove(0).equals(operands.remove(0)), Sort::Bool),
                    "+" | "-" | "*" | "/" => (self.formula.inference.overloaded(name, sort, operands, span), sort),
                    _ => (self.formula.inference.overloaded(&name.replace('>', "<"), sort, operands, span), Sort::Bool),
                }
            }
            _ if name.starts_with(|it: char| it.is_ascii_digit()) && !name.contains('.') => {
                let sort = self.formula.inference.unknown(name, span);
                (self.formula.inference.overloaded(name, sort, Vec::new(), span), sort)
            }
            _ => return Some(None),
        }))
    }

    pub(super) fn object_parameter(&mut self, id: ParameterId, span: Span) -> Option<Typed> {
        let names = self.names;
        let (name, sort) = names.parameter(id, self.vocabulary, self.report)?;
        let position = names.scopes.all[names.scope].parameters.iter().position(|it| *it == id);
        Some(match position.and_then(|it| self.object_parameters.get(it)) {
            Some(&symbol) => (Term::app(symbol, 0, Vec::new()), sort),
            None => self.free(&id.to_string(), name, sort, span),
        })
    }

    /// `x.f(y)` is `t.f(x, y)`, where `t` is the type of `x` or the object that declares that type.
    fn member(&mut self, base: Typed, member: &str, rest: &mut Rest) -> Option<Vec<Typed>> {
        let written = &rest.path[rest.path.len().saturating_sub(rest.members.len() + 1)];
        let Some(sort) = self.formula.inference.known(base.1) else {
            let message = format!(
                "the type of what comes before `.{member}` is not known here; give one, as in `(X:t).{member}`"
            );
            return self.report.error("open-sort", written.span, message);
        };
        let of = self.vocabulary.sort_name(sort);
        let found =
            [of, parent(of)].map(|it| join(it, member)).into_iter().find(|it| self.vocabulary.entries.contains_key(it));
        let Some(name) = found else {
            return self.report.error(
                "unknown-name",
                written.span,
                format!("the type `{of}` has no member `{member}`"),
            );
        };
        self.names.tree.nodes.get(&name).into_iter().for_each(|it| self.report.occurs(written.span, it.span));
        rest.arguments.push_front((base, span_of(rest.path)));
        rest.implicit = 1;
        self.entry(self.vocabulary.entries[&name], rest)
    }

    fn entry(&mut self, entry: Entry, rest: &mut Rest) -> Option<Vec<Typed>> {
        match entry {
            Entry::Symbol(id) => self.symbol(id, rest),
            Entry::Action(id) => self.call(id, rest),
            Entry::Broken => None,
        }
    }

    fn symbol(&mut self, id: SymbolId, rest: &mut Rest) -> Option<Vec<Typed>> {
        let symbol = &self.vocabulary.symbols[id];
        let (sorts, result): (Vec<Sort>, Sort) = (symbol.parameters.iter().map(|it| it.sort).collect(), symbol.result);
        // In `old x.f`, only `x` is read in the old state.
        let state = std::mem::take(&mut rest.state);
        Some(vec![(Term::app(id, state, self.take(&sorts, rest)?), result)])
    }

    fn call(&mut self, id: ActionId, rest: &mut Rest) -> Option<Vec<Typed>> {
        let (action, span) = (&self.actions[id], span_of(rest.path));
        if self.formula.calls.is_none() {
            return self.report.error("misplaced", span, format!("the action `{}` cannot be called here", action.name));
        }
        let sorts: Vec<Sort> = action.parameters.iter().map(|&it| self.vocabulary.symbols[it].result).collect();
        let arguments = self.take(&sorts, rest)?;
        if arguments.iter().any(|it| !it.free_ids().is_empty()) {
            return self.report.error("free-variable", span, "the arguments of a call may not have free variables");
        }
        let copy = |&it: &SymbolId| self.vocabulary.add(self.vocabulary.symbols[it].clone());
        let results: Vec<SymbolId> = action.results.iter().map(copy).collect();
        let values =
            results.iter().map(|&it| (Term::app(it, 0, Vec::new()), self.vocabulary.symbols[it].result)).collect();
        self.formula.calls.get_or_insert_default().push(Call { action: id, arguments, results, span });
        Some(values)
    }

    /// The next arguments. The last name of a path must take all that are left.
    fn take(&mut self, sorts: &[Sort], rest: &mut Rest) -> Option<Vec<Term>> {
        let (expected, found) = (sorts.len(), rest.arguments.len());
        if found < expected || found > expected && rest.members.is_empty() {
            let [expected, found] = [expected, found].map(|it| it.saturating_sub(rest.implicit));
            return self.report.error(
                "wrong-arity",
                span_of(rest.path),
                takes(&dotted(rest.path), expected, "argument", found),
            );
        }
        let taken = rest.arguments.drain(..expected).zip(sorts);
        taken.map(|(((term, found), span), sort)| self.unify(*sort, found, span).map(|()| term)).collect()
    }
}
