//! Comparisons of integers in one normal form: a sum of multiples of terms, against a number.

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_logic::{Arithmetic, Comparison, Term, Value, Var};

use crate::canonical::{free_variables, renamed};

/// Each term with its coefficient, which is never 0. A product of two unknowns counts as one term.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LinearForm(pub BTreeMap<Term, Value>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Equal,
    AtMost,
}

/// `form = bound` or `form <= bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LinearAtom {
    pub form: LinearForm,
    pub relation: Relation,
    pub bound: Value,
}

/// With larger numbers the normal form is not made, so that negating one, or adding 1, cannot overflow.
const LARGEST: Value = Value::MAX / 4;

fn within_range(value: Option<Value>) -> Option<Value> {
    value.filter(|it| (-LARGEST..=LARGEST).contains(it))
}

impl LinearForm {
    /// `None` if a coefficient gets too large.
    pub fn add(&mut self, term: Term, coefficient: Value) -> Option<()> {
        let total = within_range(self.0.remove(&term).unwrap_or(0).checked_add(coefficient))?;
        self.0.extend((total != 0).then_some((term, total)));
        Some(())
    }

    /// Adds a multiple of a term of sort `int`, and gives the number that is left over.
    fn absorb(&mut self, term: &Term, factor: Value) -> Option<Value> {
        let number = |term: &Term| {
            let mut form = Self::default();
            form.absorb(term, 1).filter(|_| form.0.is_empty())
        };
        within_range(match term {
            Term::Int(value) => value.checked_mul(factor),
            Term::Arithmetic(Arithmetic::Add, a, b) => self.absorb(a, factor)?.checked_add(self.absorb(b, factor)?),
            Term::Arithmetic(Arithmetic::Subtract, a, b) => {
                self.absorb(a, factor)?.checked_add(self.absorb(b, -factor)?)
            }
            Term::Arithmetic(Arithmetic::Multiply, a, b)
                if let Some((value, other)) = [(a, b), (b, a)].into_iter().find(|(it, _)| is_numeral(it)) =>
            {
                self.absorb(other, within_range(number(value)?.checked_mul(factor))?)
            }
            _ => self.add(term.clone(), factor).map(|()| 0),
        })
    }

    fn negated(&self) -> Self {
        Self(self.0.iter().map(|(term, coefficient)| (term.clone(), -coefficient)).collect())
    }

    /// In the order of their ids.
    pub fn variables(&self) -> Vec<Var> {
        self.0.keys().flat_map(free_variables).sorted().dedup().collect()
    }

    /// `None` if a coefficient gets too large.
    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Option<Self> {
        let mut form = Self::default();
        self.0.iter().try_for_each(|(term, &coefficient)| form.add(change(term), coefficient))?;
        Some(form)
    }
}

pub(crate) fn is_numeral(term: &Term) -> bool {
    !term.contains(&|it| !matches!(it, Term::Int(_) | Term::Arithmetic(..)))
}

impl LinearAtom {
    /// Of an equation or an inequality between integers. `None` if its numbers are too large.
    pub fn read(comparison: &Term) -> Option<Self> {
        let (low, high, relation, gap) = match comparison {
            Term::Equal(a, b) => (a, b, Relation::Equal, 0),
            Term::Compare(Comparison::LessOrEqual, a, b) | Term::Compare(Comparison::GreaterOrEqual, b, a) => {
                (a, b, Relation::AtMost, 0)
            }
            Term::Compare(Comparison::Less, a, b) | Term::Compare(Comparison::Greater, b, a) => {
                (a, b, Relation::AtMost, 1)
            }
            _ => return None,
        };
        let mut form = LinearForm::default();
        let constant = form.absorb(low, 1)? + form.absorb(high, -1)?;
        Some(Self { form, relation, bound: within_range(Some(-constant - gap))? })
    }

    /// Over the negated form: the same equation, or the negation of an inequality.
    pub fn mirrored(&self) -> Self {
        let bound = if self.relation == Relation::Equal { -self.bound } else { -self.bound - 1 };
        Self { form: self.form.negated(), relation: self.relation, bound }
    }

    /// One spelling for the atoms that differ only in the names of their variables, or in which way they face.
    /// Those with a form in common have its variables in the same order, numbered from 0.
    pub fn canonical(&self) -> Self {
        let vars = self.form.variables();
        let renumbered = |(atom, order): (&Self, Vec<&Var>)| {
            let number = |var: &Var| {
                let id = order.iter().take_while(|it| it.id != var.id).count() as u32;
                Var { id, sort: var.sort, name: "X".into() }
            };
            Some(Self { form: atom.form.map(|it| renamed(it, &number))?, ..*atom })
        };
        let mirrored = self.mirrored();
        let spellings = [self, &mirrored].into_iter().cartesian_product(vars.iter().permutations(vars.len()));
        // The first of equals is kept, so `a(X) < a(Y)` does not turn into the negation of `a(Y) <= a(X)`.
        spellings.filter_map(renumbered).min_by(|a, b| b.form.cmp(&a.form)).unwrap_or_else(|| self.clone())
    }

    /// The two sides with no negative coefficient or number, such that `left <= right` says `form <= bound`.
    /// The terms that are `late` come after the others.
    pub fn sides(form: &LinearForm, bound: Value, late: impl Fn(&Term) -> bool) -> [Term; 2] {
        [1, -1].map(|sign: Value| {
            let multiple = |(term, coefficient): (&Term, &Value)| match sign * coefficient {
                ..=0 => None,
                1 => Some(term.clone()),
                factor => Some(Term::Arithmetic(Arithmetic::Multiply, Term::Int(factor).into(), term.clone().into())),
            };
            let number = (sign * bound < 0).then(|| Term::Int(bound.abs()));
            let summands = form.0.iter().sorted_by_key(|(it, _)| late(it)).filter_map(multiple).chain(number);
            summands.reduce(|sum, it| Term::Arithmetic(Arithmetic::Add, sum.into(), it.into())).unwrap_or(Term::Int(0))
        })
    }

    pub fn term(&self) -> Term {
        let [left, right] = Self::sides(&self.form, self.bound, |_| false);
        match self.relation {
            Relation::Equal => left.equals(right),
            Relation::AtMost => Term::Compare(Comparison::LessOrEqual, left.into(), right.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> (Option<LinearAtom>, pyv_logic::Signature) {
        let model = pyv_model::analyze("sort s mutable function a(s): int mutable constant b: int").model.unwrap();
        let formula = model.parse_formula(text).unwrap();
        let comparison = if let Term::Quantified(_, _, body) = &formula { body } else { &formula };
        (LinearAtom::read(comparison), model.system.signature.clone())
    }

    #[test]
    fn a_comparison_is_written_with_no_minus() {
        for (text, expected) in [
            ("b - a(X) > 2 - b", "a(X) + 3 <= 2 * b"),
            ("(1 + 2) * (b - 1) = b * 3 + a(X)", "0 = a(X) + 3"),
            ("b * b - 4 <= 0", "b * b <= 4"),
        ] {
            let (atom, signature) = read(text);
            assert_eq!(pyv_logic::print(&signature, &atom.unwrap().term()), expected);
        }
        assert_eq!(read("b * 4000000000 * 4000000000 > 0").0, None);
    }

    #[test]
    fn an_atom_and_its_negation_have_one_spelling() {
        let canonical = |text| read(text).0.unwrap().canonical();
        assert_eq!(canonical("a(X) + b < a(Y)"), canonical("a(Z) + b >= a(W)"));
        assert_ne!(canonical("a(X) + b < a(Y)"), canonical("a(X) + b <= a(Y)"));
        assert_ne!(canonical("a(X) < a(Y)"), canonical("a(X) <= a(Y)"));
    }
}
