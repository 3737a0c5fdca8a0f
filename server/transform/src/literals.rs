//! Large numbers as symbolic constants. A proof about a timeout of 30000 mostly holds for any timeout, and with
//! an unknown one a search can try small values.

use itertools::Itertools;
use pyv_logic::{Arithmetic, Comparison, Mutability, Sort, Symbol, System, Term, Value};

use crate::linear::is_numeral;
use crate::{MaybeSpurious, Transformation};

/// Random executions count up to a smaller number at once, and it takes no more than five digits to search.
const LARGE: Value = 10;
/// Numbers this close are mostly one limit, written with `<` here and `<=` there.
const NEAR: Value = 2;

/// Its first symbols are the model's. All that it knows of the constants after them is their order.
pub struct SymbolicLiterals {
    system: System,
    /// The number of the model's own symbols.
    own: usize,
    /// What each constant stands for, the least first.
    values: Vec<Value>,
}

impl SymbolicLiterals {
    /// `None` if the model has no large number.
    pub fn new(model: &System) -> Option<Self> {
        let mut written = Vec::new();
        for formula in model.formulas() {
            with_literals(formula, &mut |value| {
                written.push(value);
                Term::Int(value)
            });
        }
        let (large, small): (Vec<Value>, Vec<Value>) = written.into_iter().sorted().partition(|&it| it >= LARGE);
        let mut it = Self { system: model.clone(), own: model.signature.symbols.len(), values: Vec::new() };
        for value in large {
            it.values.extend(it.term_for(value).is_none().then_some(value));
        }
        let constant = |value: &Value| Symbol {
            name: format!("({value})"),
            arguments: Vec::new(),
            result: Sort::Int,
            mutability: Mutability::Immutable,
            annotations: Vec::new(),
        };
        let mut system = model.clone();
        system.signature.symbols.extend(it.values.iter().map(constant));
        let constraints = system.axioms.iter_mut().chain(&mut system.derived).chain(&mut system.inits);
        let bodies = system.transitions.iter_mut().map(|it| &mut it.body);
        for formula in constraints.chain(bodies).chain(system.claims.iter_mut().map(|it| &mut it.formula)) {
            *formula = it.symbolic(formula);
        }
        let rising =
            [Term::Int(small.into_iter().fold(0, Value::max))].into_iter().chain(it.constants().map(|it| it.1));
        let less = |(low, high): (Term, Term)| Term::Compare(Comparison::Less, low.into(), high.into());
        system.axioms.extend(rising.collect_vec().into_iter().tuple_windows().map(less));
        (!it.values.is_empty()).then_some(Self { system, ..it })
    }

    fn constants(&self) -> impl Iterator<Item = (Value, Term)> + Clone {
        self.values.iter().zip(self.own..).map(|(&value, symbol)| (value, Term::app(symbol, 0, Vec::new())))
    }

    /// A constant, perhaps with a little added, or the sum of two.
    fn term_for(&self, value: Value) -> Option<Term> {
        let sum = |a: Term, b: Term| Term::Arithmetic(Arithmetic::Add, a.into(), b.into());
        let near = self.constants().find_map(|(known, constant)| match value.checked_sub(known)? {
            0 => Some(constant),
            rest @ 1..=NEAR => Some(sum(constant, Term::Int(rest))),
            _ => None,
        });
        let mut pairs = self.constants().cartesian_product(self.constants());
        near.or_else(|| pairs.find(|(a, b)| a.0.checked_add(b.0) == Some(value)).map(|(a, b)| sum(a.1, b.1)))
    }

    fn symbolic(&self, formula: &Term) -> Term {
        with_literals(formula, &mut |value| self.term_for(value).unwrap_or(Term::Int(value)))
    }
}

/// Replaces each number but for a coefficient, which would no longer be linear.
fn with_literals(term: &Term, replace: &mut impl FnMut(Value) -> Term) -> Term {
    let is_product = matches!(term, Term::Arithmetic(Arithmetic::Multiply, ..));
    match term {
        Term::Int(value) => replace(*value),
        _ => term.map_children(|it| if is_product && is_numeral(it) { it.clone() } else { with_literals(it, replace) }),
    }
}

impl Transformation for SymbolicLiterals {
    fn system(&self) -> &System {
        &self.system
    }

    fn translate_formula(&self, formula: &Term) -> Option<Term> {
        Some(self.symbolic(formula))
    }

    fn restore_formula(&self, formula: &Term) -> Term {
        match formula {
            Term::App { symbol, .. } if *symbol >= self.own => Term::Int(self.values[symbol - self.own]),
            _ => formula.map_children(|child| self.restore_formula(child)),
        }
    }

    fn doubt(&self) -> Option<MaybeSpurious> {
        Some(MaybeSpurious { reason: "it is false for other numbers than the model's" })
    }

    fn restore_transition(&self, transition: usize) -> usize {
        transition
    }
}

#[cfg(test)]
mod tests {
    use pyv_logic::print;

    use super::*;

    #[test]
    fn large_numbers_keep_their_order_and_their_plain_relations() {
        let system = |claim: &str| {
            pyv_model::analyze(&format!("mutable constant x: int safety {claim}")).model.unwrap().system.clone()
        };
        assert!(SymbolicLiterals::new(&system("100 * x < 9")).is_none());
        let symbolic =
            SymbolicLiterals::new(&system("x < 250 | x = 251 | x = 3 | 1000 * x > 7000 | x = 7250")).unwrap();
        let System { signature, axioms, claims, .. } = symbolic.system();
        assert_eq!(axioms.iter().map(|it| print(signature, it)).collect_vec(), ["3 < (250)", "(250) < (7000)"]);
        let restored = print(signature, &symbolic.restore_formula(&claims[0].formula));
        assert_eq!(restored, "x < 250 | x = 250 + 1 | x = 3 | 1000 * x > 7000 | x = 250 + 7000");
    }
}
