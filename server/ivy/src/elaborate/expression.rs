//! From expressions to terms.

use itertools::Itertools;
use pyv_logic::{Sort, Term, Var};
use pyv_syntax::Span;

use super::inference::Inference;
use super::names::Names;
use crate::program::{Action, ActionId, Origin, Symbol, SymbolId, SymbolKind, Vocabulary};
use crate::report::Report;
use crate::syntax::ast::{Binder, Expr, ExprKind, Name};

pub type Typed = (Term, Sort);

/// What a name in lower case stands for within an action or a definition.
#[derive(Clone)]
pub enum Local {
    Symbol(SymbolId),
    /// A variable of this type, as a parameter of an initializer or of a definition is.
    Variable(Sort),
}

/// A call within an expression. It is made before its statement runs.
pub struct Call {
    pub action: ActionId,
    pub arguments: Vec<Term>,
    pub results: Vec<SymbolId>,
    pub span: Span,
}

pub struct Elaborator<'a> {
    pub names: Names<'a>,
    pub vocabulary: &'a mut Vocabulary,
    pub actions: &'a [Action],
    pub report: &'a mut Report,
    /// The innermost last, each with the place of its declaration.
    pub locals: Vec<(String, Local, Span)>,
    /// In an action, the symbols for the parameters of the objects around it. Elsewhere those are variables.
    pub object_parameters: Vec<SymbolId>,
    pub formula: Formula,
}

/// What is gathered of one formula or statement.
#[derive(Default)]
pub struct Formula {
    pub inference: Inference,
    /// Each with a key that tells it from the others, and the place of its first use.
    pub free: Vec<(String, Var, Span)>,
    bound: Vec<(Var, Span)>,
    variables: u32,
    /// `None` where no action may be called.
    pub calls: Option<Vec<Call>>,
}

impl<'a> Elaborator<'a> {
    pub fn new(
        names: Names<'a>,
        vocabulary: &'a mut Vocabulary,
        actions: &'a [Action],
        report: &'a mut Report,
    ) -> Self {
        Self {
            names,
            vocabulary,
            actions,
            report,
            locals: Vec::new(),
            object_parameters: Vec::new(),
            formula: Formula::default(),
        }
    }

    /// A formula with its free variables quantified universally.
    pub fn closed(&mut self, expr: &Expr) -> Option<Term> {
        let body = self.expect(expr, Sort::Bool)?;
        let free = self.formula.free.iter().map(|it| it.1.clone()).filter(|it| body.has_free(it.id)).collect();
        self.finish(&Term::forall(free, body))
    }

    pub fn finish(&mut self, term: &Term) -> Option<Term> {
        self.formula.inference.finish(term, self.vocabulary, self.report)
    }

    pub fn expect(&mut self, expr: &Expr, expected: Sort) -> Option<Term> {
        let (term, found) = self.infer(expr)?;
        self.unify(expected, found, expr.span).map(|()| term)
    }

    pub fn unify(&mut self, expected: Sort, found: Sort, span: Span) -> Option<()> {
        let Err(sorts) = self.formula.inference.unify(expected, found) else { return Some(()) };
        let [expected, found] = sorts.map(|it| self.vocabulary.sort_name(it));
        self.report.error("sort-mismatch", span, format!("expected type `{expected}`, found `{found}`"))
    }

    pub fn infer(&mut self, expr: &Expr) -> Option<Typed> {
        let formula = match &expr.kind {
            ExprKind::Variable(name) => return Some(self.variable(name)),
            ExprKind::Apply { .. } | ExprKind::Method { .. } => return self.value(expr),
            ExprKind::Ascription(inner, path) => {
                let sort = self.names.sort(path, self.vocabulary, self.report)?;
                return Some((self.expect(inner, sort)?, sort));
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let condition = self.expect(condition, Sort::Bool)?;
                let (then, sort) = self.infer(then)?;
                let otherwise = self.expect(otherwise, sort)?;
                return Some((Term::Ite(Box::new(condition), Box::new(then), Box::new(otherwise)), sort));
            }
            ExprKind::Bool(value) => Term::Bool(*value),
            ExprKind::Not(inner) => self.expect(inner, Sort::Bool)?.negate(),
            ExprKind::And(parts) => Term::And(self.formulas(parts)?),
            ExprKind::Or(parts) => Term::Or(self.formulas(parts)?),
            ExprKind::Implies(a, b) => self.expect(a, Sort::Bool)?.implies(self.expect(b, Sort::Bool)?),
            ExprKind::Iff(a, b) => self.expect(a, Sort::Bool)?.equals(self.expect(b, Sort::Bool)?),
            ExprKind::Quantified(quantifier, binders, body) => {
                let mut vars = Vec::new();
                for binder in binders {
                    let sort = self.declared_sort(binder)?;
                    vars.push(self.fresh(&binder.name.text, sort));
                }
                let outer = self.formula.bound.len();
                self.formula.bound.extend(vars.iter().cloned().zip(binders.iter().map(|it| it.name.span)));
                let body = self.expect(body, Sort::Bool);
                self.formula.bound.truncate(outer);
                Term::quantified(*quantifier, vars, body?)
            }
        };
        Some((formula, Sort::Bool))
    }

    fn formulas(&mut self, parts: &[Expr]) -> Option<Vec<Term>> {
        parts.iter().map(|it| self.expect(it, Sort::Bool)).collect()
    }

    /// Unknown if the binder gives none.
    pub fn declared_sort(&mut self, binder: &Binder) -> Option<Sort> {
        self.report.occurs(binder.name.span, binder.name.span);
        match &binder.sort {
            Some(path) => self.names.sort(path, self.vocabulary, self.report),
            None => Some(self.formula.inference.unknown(&binder.name.text, binder.name.span)),
        }
    }

    pub fn variable(&mut self, name: &Name) -> Typed {
        let bound = self.formula.bound.iter().rfind(|it| *it.0.name == name.text).cloned();
        let free = || self.formula.free.iter().find(|it| it.0 == name.text).map(|it| (it.1.clone(), it.2));
        let Some((var, declaration)) = bound.or_else(free) else {
            let sort = self.formula.inference.unknown(&name.text, name.span);
            self.report.occurs(name.span, name.span);
            return self.free(&name.text, &name.text, sort, name.span);
        };
        self.report.occurs(name.span, declaration);
        let sort = var.sort;
        (Term::Var(var), sort)
    }

    /// The free variable with this key, which is made if need be.
    pub fn free(&mut self, key: &str, name: &str, sort: Sort, span: Span) -> Typed {
        let known = self.formula.free.iter().find(|it| it.0 == key).map(|it| it.1.clone());
        let var = known.unwrap_or_else(|| {
            let var = self.fresh(&variable_name(name), sort);
            self.formula.free.push((key.to_owned(), var.clone(), span));
            var
        });
        (Term::Var(var), sort)
    }

    fn fresh(&mut self, name: &str, sort: Sort) -> Var {
        self.formula.variables += 1;
        Var { id: self.formula.variables, sort, name: name.into() }
    }

    pub fn add_local(&mut self, name: &str, parameters: &[(String, Sort)], result: Sort) -> SymbolId {
        self.vocabulary.add(symbol(name, parameters, result, SymbolKind::Local, Origin::default()))
    }
}

pub fn symbol(name: &str, parameters: &[(String, Sort)], result: Sort, kind: SymbolKind, origin: Origin) -> Symbol {
    let counts = parameters.iter().counts_by(|it| &it.0);
    // A declaration may well say `sent(N:node, N:node)`.
    let parameter = |((name, sort), id): (&(String, Sort), u32)| {
        let number = if counts[name] > 1 { (id + 1).to_string() } else { String::new() };
        Var { id, sort: *sort, name: (variable_name(name) + &number).into() }
    };
    Symbol {
        name: name.to_owned(),
        parameters: parameters.iter().zip(0..).map(parameter).collect(),
        result,
        kind,
        origin,
    }
}

/// With a capital first, as a variable needs.
pub fn variable_name(name: &str) -> String {
    match name.chars().next() {
        Some(first) if first.is_ascii_uppercase() => name.to_owned(),
        Some(first) if first.is_ascii_lowercase() => name.to_ascii_uppercase(),
        _ => format!("X{name}"),
    }
}
