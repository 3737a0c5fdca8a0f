//! Sets of an enumeration's values in a learnt lemma.

use itertools::Itertools;
use pyv_finite::Space;
use pyv_logic::{Sort, SymbolId, Term};

/// `term = a | term = b | ...`
pub struct ValueSet<'a> {
    pub term: &'a Term,
    /// In the order of their declarations.
    values: Vec<SymbolId>,
}

impl<'a> ValueSet<'a> {
    /// Reads `term != a & term != b & ...`, of one value or more.
    pub fn excluded_by(space: &Space, formula: &'a Term) -> Option<Self> {
        let parts = if let Term::And(parts) = formula { parts } else { std::slice::from_ref(formula) };
        let exclusion = |part: &'a Term| {
            let Term::Not(equation) = part else {
                return None;
            };
            let Term::Equal(term, value) = &**equation else {
                return None;
            };
            let Term::App { symbol, .. } = **value else {
                return None;
            };
            space.tables()[symbol].names.map(|_| (&**term, symbol))
        };
        let (terms, values): (Vec<&Term>, Vec<SymbolId>) = parts.iter().map(exclusion).collect::<Option<_>>()?;
        Some(Self { term: terms.into_iter().all_equal_value().ok()?, values: values.into_iter().sorted().collect() })
    }

    /// The other values, if they are fewer and there can be no element besides.
    pub fn smaller_complement(&self, space: &Space) -> Option<Self> {
        let Sort::Named(sort) = self.term.sort(&space.system.signature) else {
            return None;
        };
        let enumeration = &space.enumerations[sort];
        let values = enumeration.values.iter().copied().filter(|it| !self.values.contains(it)).collect_vec();
        (enumeration.is_closed && values.len() < self.values.len()).then_some(Self { term: self.term, values })
    }

    pub fn membership(&self) -> Term {
        Term::or(self.values.iter().map(|&value| self.term.clone().equals(Term::app(value, 0, Vec::new()))))
    }
}
