//! Type inference for one formula or statement, by unification.

use pyv_logic::{Sort, Term, Var};
use pyv_syntax::Span;

use crate::program::{Operator, Origin, Symbol, SymbolId, SymbolKind, Vocabulary};
use crate::report::Report;

/// Named sorts from here up stand for types that are not known yet. No model can declare this many.
const FIRST_UNKNOWN: usize = 1 << 30;
/// The `state` of a numeral or an operator whose type is not known yet. Its `symbol` is an index into the overloads.
const OVERLOADED: usize = usize::MAX;

#[derive(Default)]
pub struct Inference {
    /// What each is known to equal, and what to blame if it stays unknown.
    unknowns: Vec<(Option<Sort>, String, Span)>,
    overloads: Vec<(String, Sort, Span)>,
}

impl Inference {
    pub fn unknown(&mut self, of: &str, span: Span) -> Sort {
        self.unknowns.push((None, of.to_owned(), span));
        Sort::Named(FIRST_UNKNOWN + self.unknowns.len() - 1)
    }

    /// A numeral or an operator at the type `sort`.
    pub fn overloaded(&mut self, name: &str, sort: Sort, arguments: Vec<Term>, span: Span) -> Term {
        self.overloads.push((name.to_owned(), sort, span));
        Term::app(self.overloads.len() - 1, OVERLOADED, arguments)
    }

    fn representative(&self, mut sort: Sort) -> Sort {
        while let Some(next) = index_of_unknown(sort).and_then(|it| self.unknowns[it].0) {
            sort = next;
        }
        sort
    }

    pub fn known(&self, sort: Sort) -> Option<Sort> {
        Some(self.representative(sort)).filter(|it| index_of_unknown(*it).is_none())
    }

    /// The error has the two types that differ.
    pub fn unify(&mut self, one: Sort, other: Sort) -> Result<(), [Sort; 2]> {
        // Known sorts are the smaller, and a later unknown points to an earlier one, which keeps chains short.
        let (one, other) = (self.representative(one), self.representative(other));
        match index_of_unknown(one.max(other)) {
            _ if one == other => {}
            Some(later) => self.unknowns[later].0 = Some(one.min(other)),
            None => return Err([one, other]),
        }
        Ok(())
    }

    pub fn sort(&self, sort: Sort, report: &mut Report) -> Option<Sort> {
        let sort = self.representative(sort);
        let Some((_, of, span)) = index_of_unknown(sort).map(|it| &self.unknowns[it]) else { return Some(sort) };
        let example = if of.starts_with(crate::syntax::is_in_word) { of } else { "X" };
        report.error("open-sort", *span, format!("cannot infer the type of `{of}`; give one, as in `{example}:t`"))
    }

    pub fn var(&self, var: &Var, report: &mut Report) -> Option<Var> {
        Some(Var { sort: self.sort(var.sort, report)?, ..var.clone() })
    }

    /// The term with every type filled in.
    pub fn finish(&self, term: &Term, vocabulary: &mut Vocabulary, report: &mut Report) -> Option<Term> {
        let mut is_whole = true;
        let mut finished = term.map_children(|child| {
            self.finish(child, vocabulary, report).unwrap_or_else(|| {
                is_whole = false;
                Term::Bool(true)
            })
        });
        match &mut finished {
            Term::Var(var) => *var = self.var(var, report)?,
            Term::Quantified(_, vars, _) => {
                *vars = vars.iter().map(|it| self.var(it, report)).collect::<Option<_>>()?
            }
            Term::App { symbol, state: state @ OVERLOADED, .. } => {
                let (name, sort, span) = &self.overloads[*symbol];
                (*symbol, *state) = (overload(name, self.sort(*sort, report)?, *span, vocabulary, report)?, 0);
            }
            _ => {}
        }
        is_whole.then_some(finished)
    }
}

fn index_of_unknown(sort: Sort) -> Option<usize> {
    if let Sort::Named(id) = sort { id.checked_sub(FIRST_UNKNOWN) } else { None }
}

/// The symbol for a numeral or an operator at one type, such as `0:round` or `round.<`.
pub fn overload(
    name: &str,
    sort: Sort,
    span: Span,
    vocabulary: &mut Vocabulary,
    report: &mut Report,
) -> Option<SymbolId> {
    let Sort::Named(of) = sort else { return report.refuse(span, &format!("`{name}` on `bool`")) };
    let (kind, result) = match name {
        "<" => (SymbolKind::Operator(Operator::Less), Sort::Bool),
        "<=" => (SymbolKind::OrEqual(overload("<", sort, span, vocabulary, report)?), Sort::Bool),
        "+" => (SymbolKind::Operator(Operator::Add), sort),
        "-" => (SymbolKind::Operator(Operator::Subtract), sort),
        "*" => (SymbolKind::Operator(Operator::Multiply), sort),
        "/" => (SymbolKind::Operator(Operator::Divide), sort),
        digits => (SymbolKind::Numeral(digits.to_owned()), sort),
    };
    let (type_name, origin): (&str, Origin) = (&vocabulary.types[of].name, vocabulary.types[of].origin);
    let (name, parameters) = match kind {
        SymbolKind::Numeral(_) => (format!("{name}:{type_name}"), Vec::new()),
        _ => (
            format!("{type_name}.{name}"),
            [(0, "X"), (1, "Y")].map(|(id, it)| Var { id, sort, name: it.into() }).into(),
        ),
    };
    Some(match vocabulary.entries.get(&name) {
        Some(crate::program::Entry::Symbol(id)) => *id,
        _ => vocabulary.add(Symbol { name, parameters, result, kind, origin }),
    })
}
