//! Declarations of symbols, and their definitions.

use itertools::Itertools;
use pyv_logic::{Sort, Term, Var};
use pyv_syntax::Span;

use super::expression::{Elaborator, Local, Typed, symbol};
use crate::program::{Origin, SymbolId, SymbolKind};
use crate::syntax::ast::{self, Binder, dotted, span_of};

/// A symbol, with the parameters and the body that define it.
pub type Defined = (SymbolId, Vec<Var>, Term);

impl Elaborator<'_> {
    /// `relation r(X:t)`, `function f(X:t) : u` or `individual c : t`.
    pub fn declare(&mut self, name: &str, declared: &ast::Symbol, origin: Origin) -> Option<SymbolId> {
        let parameters = self.names.parameters(&declared.parameters, self.vocabulary, self.report)?;
        let result = match &declared.sort {
            Some(path) => self.names.sort(path, self.vocabulary, self.report)?,
            None if declared.is_relation => Sort::Bool,
            None => {
                let message = format!("`{0}` needs a type, as in `{0} : t`", dotted(&declared.name));
                return self.report.error("open-sort", span_of(&declared.name), message);
            }
        };
        Some(self.vocabulary.add(symbol(name, &parameters, result, SymbolKind::Declared, origin)))
    }

    /// `function f(X) = ...`, whose types come from its body.
    pub fn derive(&mut self, name: &str, declared: &ast::Symbol, origin: Origin) -> Option<Defined> {
        let (span, mut arguments) = (span_of(&declared.name), Vec::new());
        for &id in &self.names.scopes.all[self.names.scope].parameters {
            arguments.push(self.object_parameter(id, span)?.0);
        }
        for binder in &declared.parameters {
            arguments.push(self.parameter(binder)?.0);
        }
        let result = self.formula.inference.unknown(name, span);
        let body = self.body(declared, result)?;
        let arguments = arguments.iter().map(|it| self.finish(it)).collect::<Option<Vec<_>>>()?;
        let parameters = self.variables(&arguments, &body, span)?;
        let sorts = parameters.iter().map(|it| (it.name.to_string(), it.sort)).collect_vec();
        let result = self.formula.inference.sort(result, self.report)?;
        Some((self.vocabulary.add(symbol(name, &sorts, result, SymbolKind::Declared, origin)), parameters, body))
    }

    /// `definition f(X) = ...`, of a declared symbol, a numeral or an operator.
    pub fn define(&mut self, defined: &ast::Symbol) -> Option<Defined> {
        let span = span_of(&defined.name);
        let arguments =
            defined.parameters.iter().map(|it| Some((self.parameter(it)?, it.name.span))).collect::<Option<_>>()?;
        let (left, result) = self.application(None, &defined.name, arguments, 0)?.pop()?;
        let body = self.body(defined, result)?;
        let is_swapped = defined.name[0].text.starts_with('>');
        match self.finish(&left)? {
            Term::App { symbol, arguments, .. }
                if !is_swapped
                    && !matches!(self.vocabulary.symbols[symbol].kind, SymbolKind::Value | SymbolKind::OrEqual(_)) =>
            {
                Some((symbol, self.variables(&arguments, &body, span)?, body))
            }
            _ => self.report.error("misplaced", span, format!("`{}` cannot be defined", dotted(&defined.name))),
        }
    }

    fn parameter(&mut self, binder: &Binder) -> Option<Typed> {
        let (sort, name) = (self.declared_sort(binder)?, &binder.name);
        self.locals.push((name.text.clone(), Local::Variable(sort), name.span));
        Some(self.free(&name.text, &name.text, sort, name.span))
    }

    fn body(&mut self, defined: &ast::Symbol, result: Sort) -> Option<Term> {
        if let Some(path) = &defined.sort {
            let declared = self.names.sort(path, self.vocabulary, self.report)?;
            self.unify(result, declared, span_of(path))?;
        }
        let body = self.expect(defined.body.as_ref()?, result)?;
        self.finish(&body)
    }

    /// The arguments on the left, which must be distinct variables and include those of the body.
    fn variables(&mut self, arguments: &[Term], body: &Term, span: Span) -> Option<Vec<Var>> {
        let variables =
            arguments.iter().filter_map(|it| if let Term::Var(var) = it { Some(var.clone()) } else { None });
        let variables = variables.unique_by(|it| it.id).collect_vec();
        if variables.len() < arguments.len() {
            return self.report.error(
                "free-variable",
                span,
                "the parameters of a definition must be distinct variables",
            );
        }
        match self
            .formula
            .free
            .iter()
            .find(|it| body.has_free(it.1.id) && variables.iter().all(|var| var.id != it.1.id))
        {
            Some((_, var, span)) => self.report.error(
                "free-variable",
                *span,
                format!("`{}` is not a parameter of this definition", var.name),
            ),
            None => Some(variables),
        }
    }
}
