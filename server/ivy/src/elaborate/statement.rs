//! From the statements of an action to those of the program, in which no expression has a call in it.

use pyv_logic::{Sort, Term};
use pyv_model::Place;
use pyv_syntax::{Diagnostic, Span};

use super::expression::{Call, Elaborator, Formula, Local};
use super::inference::overload;
use crate::program::{Check, Condition, Origin, Statement, StatementKind, SymbolId, SymbolKind};
use crate::syntax::ast::{self, Binder, Expr};
use crate::wording::count;

pub struct Body<'a, 'b> {
    pub elaborator: Elaborator<'a>,
    pub checks: &'b mut Vec<Check>,
    /// The action that the statements are in or monitor.
    pub owner: &'b str,
    pub order: usize,
    /// What stands for them in the main file, if they are in another.
    pub site: Option<Place>,
}

impl Body<'_, '_> {
    pub fn block(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        let (outer, mut out) = (self.elaborator.locals.len(), Vec::new());
        for statement in statements {
            self.elaborator.formula = Formula::default();
            self.elaborator.formula.calls = Some(Vec::new());
            let span = self.site.map_or(statement.span, |it| it.head);
            let is_declaration = matches!(statement.kind, ast::StatementKind::Var { .. });
            match self.statement(statement) {
                Some(kinds) => out.extend(kinds.into_iter().map(|kind| Statement { kind, span })),
                // Each use of the local would be another error.
                None if is_declaration => break,
                None => {}
            }
        }
        self.elaborator.locals.truncate(outer);
        out
    }

    fn statement(&mut self, statement: &ast::Statement) -> Option<Vec<StatementKind>> {
        let last = match &statement.kind {
            ast::StatementKind::Block(inner) => return Some(vec![StatementKind::Block(self.block(inner))]),
            ast::StatementKind::If { condition, then, otherwise } => return self.branch(condition, then, otherwise),
            ast::StatementKind::Var { binder, parameters, value } => {
                return self.declare(binder, parameters, value.as_ref());
            }
            ast::StatementKind::Check { kind, label, head, body } => {
                let formula = self.elaborator.closed(body)?;
                let place = self.site.unwrap_or(Place { span: statement.span, head: *head });
                let (label, owner) = (label.as_ref().map(|it| it.text.clone()), self.owner.to_owned());
                self.checks.push(Check {
                    kind: *kind,
                    label,
                    owner,
                    formula,
                    origin: Origin { place, order: self.order },
                });
                vec![StatementKind::Check(self.checks.len() - 1)]
            }
            ast::StatementKind::Assign { target, value } => {
                let (place, sort) = self.elaborator.infer(target)?;
                let value = match value {
                    Some(value) => Some(self.elaborator.expect(value, sort)?),
                    None => None,
                };
                vec![self.assignment(&place, value, target.span)?]
            }
            ast::StatementKind::Call { targets, call } => self.call(targets, call)?,
        };
        Some(self.calls()?.into_iter().chain(last).collect())
    }

    /// Those that were found in the expressions since the statement began.
    fn calls(&mut self) -> Option<Vec<StatementKind>> {
        let calls = self.elaborator.formula.calls.take().unwrap_or_default();
        let finish = |Call { action, arguments, results, .. }| {
            let arguments = arguments.iter().map(|it| self.elaborator.finish(it)).collect::<Option<_>>()?;
            Some(StatementKind::Call { action, arguments, results })
        };
        calls.into_iter().map(finish).collect()
    }

    fn call(&mut self, targets: &[Expr], call: &Expr) -> Option<Vec<StatementKind>> {
        let places = targets.iter().map(|it| self.elaborator.infer(it)).collect::<Option<Vec<_>>>()?;
        let values = self.elaborator.values(call)?;
        let made = self.elaborator.formula.calls.iter().flatten().last();
        let returned = made.map(|it| it.results.iter().map(|&it| Term::app(it, 0, Vec::new())));
        if !returned.is_some_and(|it| it.eq(values.iter().map(|it| it.0.clone()))) {
            return self.elaborator.report.error(
                "misplaced",
                call.span,
                "expected a call of an action, or an assignment with `:=`",
            );
        }
        if values.len() != targets.len() {
            let message =
                format!("this call has {}, but {}", count(values.len(), "result"), count(targets.len(), "target"));
            return self.elaborator.report.error("wrong-arity", call.span, message);
        }
        let assignments = itertools::izip!(places, values, targets).map(|((place, sort), (value, found), target)| {
            self.elaborator.unify(found, sort, target.span)?;
            self.assignment(&place, Some(value), target.span)
        });
        assignments.collect()
    }

    fn assignment(&mut self, place: &Term, value: Option<Term>, span: Span) -> Option<StatementKind> {
        let it = &mut self.elaborator;
        let (symbol, arguments) = match it.finish(place)? {
            Term::App { symbol, state: 0, arguments }
                if matches!(it.vocabulary.symbols[symbol].kind, SymbolKind::Declared | SymbolKind::Local) =>
            {
                (symbol, arguments)
            }
            _ => return it.report.error("misplaced", span, "this cannot be assigned to"),
        };
        let mut variables = Vec::new();
        for argument in &arguments {
            match argument {
                Term::Var(var) if variables.contains(&var.id) => {
                    let name = &var.name;
                    let message =
                        format!("Ivy ignores that `{name}` occurs twice here, and assigns for every pair of values");
                    it.report.push(Diagnostic::warning("surprising", span, message));
                }
                Term::Var(var) => variables.push(var.id),
                other if other.free_ids().is_empty() => {}
                _ => return it.report.refuse(span, "a variable within an argument on the left of `:=`"),
            }
        }
        let Some(value) = value else { return Some(StatementKind::Assign { symbol, arguments, value: None }) };
        if let Some((_, var, span)) =
            it.formula.free.iter().find(|it| value.has_free(it.1.id) && !variables.contains(&it.1.id))
        {
            let message = format!("`{}` is not on the left of `:=`, so this has no single value", var.name);
            return it.report.error("free-variable", *span, message);
        }
        Some(StatementKind::Assign { symbol, arguments, value: Some(it.finish(&value)?) })
    }

    fn declare(&mut self, binder: &Binder, parameters: &[Binder], value: Option<&Expr>) -> Option<Vec<StatementKind>> {
        let it = &mut self.elaborator;
        let (sort, mut arguments, mut sorts) = (it.declared_sort(binder)?, Vec::new(), Vec::new());
        for parameter in parameters {
            let ((variable, found), declared) = (it.variable(&parameter.name), it.declared_sort(parameter)?);
            it.unify(declared, found, parameter.name.span)?;
            arguments.push(variable);
            sorts.push((parameter.name.text.clone(), found));
        }
        let value = match value {
            Some(value) => Some(it.expect(value, sort)?),
            None => None,
        };
        for (_, sort) in &mut sorts {
            *sort = it.formula.inference.sort(*sort, it.report)?;
        }
        let sort = it.formula.inference.sort(sort, it.report)?;
        let local = self.bind(binder, &sorts, sort);
        let first = match value {
            Some(_) => Some(self.assignment(&Term::app(local, 0, arguments), value, binder.name.span)?),
            None => None,
        };
        Some(self.calls()?.into_iter().chain([StatementKind::Declare(local)]).chain(first).collect())
    }

    fn bind(&mut self, binder: &Binder, parameters: &[(String, Sort)], sort: Sort) -> SymbolId {
        let local = self.elaborator.add_local(&binder.name.text, parameters, sort);
        self.elaborator.locals.push((binder.name.text.clone(), Local::Symbol(local), binder.name.span));
        local
    }

    fn branch(
        &mut self,
        condition: &ast::Condition,
        then: &[ast::Statement],
        otherwise: &[ast::Statement],
    ) -> Option<Vec<StatementKind>> {
        let outer = self.elaborator.locals.len();
        let (condition, calls) = (self.condition(condition), self.calls());
        let then = self.block(then);
        self.elaborator.locals.truncate(outer);
        let otherwise = self.block(otherwise);
        Some(calls?.into_iter().chain([StatementKind::If { condition: condition?, then, otherwise }]).collect())
    }

    fn condition(&mut self, condition: &ast::Condition) -> Option<Condition> {
        let (binders, body, extreme) = match condition {
            ast::Condition::Either => return Some(Condition::Either),
            ast::Condition::Formula(formula) => return self.ground(formula, Sort::Bool).map(Condition::Formula),
            ast::Condition::Some { binders, body, extreme } => (binders, body, extreme),
        };
        let mut locals = Vec::new();
        for binder in binders {
            let sort = self.elaborator.names.sort_of(binder, self.elaborator.vocabulary, self.elaborator.report)?;
            locals.push(self.bind(binder, &[], sort));
        }
        let formula = self.ground(body, Sort::Bool)?;
        let extreme = match extreme {
            Some((extreme, index)) => {
                let sort = self.elaborator.formula.inference.unknown("the index", index.span);
                let (term, it) = (self.ground(index, sort)?, &mut self.elaborator);
                let sort = it.formula.inference.sort(sort, it.report)?;
                Some((*extreme, term, overload("<", sort, index.span, it.vocabulary, it.report)?))
            }
            None => None,
        };
        match self.elaborator.formula.calls.iter().flatten().next() {
            Some(call) => self.elaborator.report.error("misplaced", call.span, "no action can be called in `if some`"),
            None => Some(Condition::Some { locals, formula, extreme }),
        }
    }

    /// A term without free variables.
    fn ground(&mut self, expr: &Expr, sort: Sort) -> Option<Term> {
        let it = &mut self.elaborator;
        let term = it.expect(expr, sort)?;
        if let Some((_, var, span)) = it.formula.free.first() {
            let message = format!("a variable in a condition must be quantified, as in `exists {}. ...`", var.name);
            return it.report.error("free-variable", *span, message);
        }
        it.finish(&term)
    }
}
