//! The formulas without quantifiers that a statement and a proof come to. The proof supplies none of them itself.

use std::collections::{BTreeMap, HashMap};

use pyv_logic::{Quantifier, Signature, Sort, SymbolId, Term, Var};

use crate::sorts::Sorts;
use crate::{Fault, Proof, Statement, Step};

/// In these formulas, the variable with id `i` is the truth of `quantified[i]`. There are no other variables.
#[derive(Debug, Default)]
pub struct Ground {
    /// The statement's free variables and the witnesses, each with the variable that it stands for.
    pub constants: BTreeMap<SymbolId, Var>,
    pub quantified: Vec<Term>,
    /// The statement's formulas, then the hypotheses that the proof uses.
    pub premises: Vec<Term>,
    /// One for each step.
    pub axioms: Vec<Term>,
}

struct Builder<'a> {
    signature: &'a Signature,
    ground: Ground,
    ids: HashMap<Term, u32>,
}

impl Ground {
    pub(crate) fn new(statement: &Statement, proof: &Proof) -> Result<Self, Fault> {
        let mut builder = Builder { signature: &statement.signature, ground: Self::default(), ids: HashMap::new() };
        let constants: Vec<SymbolId> = (statement.signature.symbols.len()..).take(statement.free.len()).collect();
        let values = builder.declare(&statement.free, &constants)?;
        let used = proof.hypotheses.iter().map(|&index| statement.hypotheses.get(index).ok_or(Fault::NoSuchHypothesis));
        for formula in statement.formulas.iter().map(Ok).chain(used) {
            let closed = substitute(formula?, &statement.free, &values);
            builder.require_sort(&closed, Sort::Bool, Fault::IllFormed)?;
            let premise = builder.without_quantifiers(&closed);
            builder.ground.premises.push(premise);
        }
        for step in &proof.steps {
            let axiom = builder.axiom(step)?;
            let axiom = builder.without_quantifiers(&axiom);
            builder.ground.axioms.push(axiom);
        }
        Ok(builder.ground)
    }
}

impl Builder<'_> {
    fn axiom(&mut self, step: &Step) -> Result<Term, Fault> {
        let (Step::Instance { formula, .. } | Step::Witness { formula, .. }) = step;
        let Term::Quantified(quantifier, vars, body) = formula else {
            return Err(Fault::NotAnInstance);
        };
        // Before its own witnesses are declared, so that it cannot mention them.
        self.require_sort(formula, Sort::Bool, Fault::IllFormed)?;
        let (values, implies_its_instance) = match step {
            Step::Instance { values, .. } => (values.clone(), *quantifier == Quantifier::Forall),
            Step::Witness { constants, .. } => (self.declare(vars, constants)?, *quantifier == Quantifier::Exists),
        };
        if values.len() != vars.len() {
            return Err(Fault::NotAnInstance);
        }
        for (var, value) in vars.iter().zip(&values) {
            self.require_sort(value, var.sort, Fault::NotAnInstance)?;
        }
        let (formula, instance) = (formula.clone(), substitute(body, vars, &values));
        Ok(if implies_its_instance { formula.implies(instance) } else { instance.implies(formula) })
    }

    /// No formula so far mentions a constant that is not declared, so one that is declared now is fresh.
    fn declare(&mut self, vars: &[Var], constants: &[SymbolId]) -> Result<Vec<Term>, Fault> {
        for (var, &constant) in vars.iter().zip(constants) {
            let is_symbol = constant < self.signature.symbols.len();
            if is_symbol || self.ground.constants.insert(constant, var.clone()).is_some() {
                return Err(Fault::StaleWitness);
            }
        }
        Ok(constants.iter().map(|&constant| Term::app(constant, 0, Vec::new())).collect())
    }

    fn require_sort(&self, closed: &Term, sort: Sort, otherwise: Fault) -> Result<(), Fault> {
        let mut sorts = Sorts { signature: self.signature, constants: &self.ground.constants, scope: Vec::new() };
        if sorts.of(closed).ok_or(Fault::IllFormed)? == sort { Ok(()) } else { Err(otherwise) }
    }

    /// Quantified formulas share a truth value if they differ only in the ids of their variables.
    fn without_quantifiers(&mut self, closed: &Term) -> Term {
        if !matches!(closed, Term::Quantified(..)) {
            return closed.map_children(|child| self.without_quantifiers(child));
        }
        let id = *self.ids.entry(substitute(closed, &[], &[])).or_insert_with_key(|formula| {
            self.ground.quantified.push(formula.clone());
            self.ground.quantified.len() as u32 - 1
        });
        Term::Var(Var { id, sort: Sort::Bool, name: "".into() })
    }
}

/// The values are closed, so nothing is captured. Bound variables are numbered by their depth.
fn substitute(term: &Term, vars: &[Var], values: &[Term]) -> Term {
    fn within(term: &Term, scope: &mut Vec<(u32, Term)>) -> Term {
        match term {
            Term::Var(var) => match scope.iter().rfind(|(id, _)| *id == var.id) {
                Some((_, value)) => value.clone(),
                // No binder is this deep, so the variable stays free, and is refused.
                None => Term::Var(Var { id: u32::MAX, ..var.clone() }),
            },
            Term::Quantified(quantifier, vars, body) => {
                let (outer, mut renumbered) = (scope.len(), vars.clone());
                for var in &mut renumbered {
                    let old = std::mem::replace(&mut var.id, scope.len() as u32);
                    scope.push((old, Term::Var(var.clone())));
                }
                let body = within(body, scope);
                scope.truncate(outer);
                Term::Quantified(*quantifier, renumbered, Box::new(body))
            }
            _ => term.map_children(|child| within(child, scope)),
        }
    }
    within(term, &mut vars.iter().map(|var| var.id).zip(values.iter().cloned()).collect())
}
