//! Terms that stand for the elements of a state.

use itertools::Itertools;
use pyv_check::Names;
use pyv_logic::{Signature, Sort, Structure, Term, Value, Var};

/// Above the ids of any model's own variables, so that none of their binders captures an element.
const FIRST_ID: u32 = 1 << 24;

/// Each element is the constant that it is shown as, or else a variable with its name.
pub(super) struct Elements {
    terms: Vec<Vec<Term>>,
    /// The values of those variables.
    pub bindings: Vec<(u32, Value)>,
}

impl Elements {
    pub fn new(signature: &Signature, state: &Structure) -> Self {
        let (names, mut bindings) = (Names::new(signature, state), Vec::new());
        let mut term = |sort: Sort, value: Value| {
            let name = names.get(sort, value);
            let is_it = |&id: &usize| {
                let symbol = &signature.symbols[id];
                !symbol.is_mutable()
                    && symbol.arguments.is_empty()
                    && symbol.result == sort
                    && state.tables[id] == [value]
            };
            if let Some(constant) = signature.find_symbol(&name).filter(is_it) {
                return Term::app(constant, 0, Vec::new());
            }
            let id = FIRST_ID + bindings.len() as u32;
            bindings.push((id, value));
            Term::Var(Var { id, sort, name: name.into() })
        };
        let of_sort =
            |(sort, &size): (usize, &usize)| (0..size as Value).map(|it| term(Sort::Named(sort), it)).collect();
        Self { terms: state.sizes.iter().enumerate().map(of_sort).collect(), bindings }
    }

    pub fn term(&self, sort: Sort, value: Value) -> Term {
        match sort {
            Sort::Bool => Term::Bool(value != 0),
            Sort::Int => Term::Int(value),
            Sort::Named(sort) => self.terms[sort][value as usize].clone(),
        }
    }

    /// `body` for each choice of elements. `None` if a variable is an integer.
    pub fn instances<'a>(&self, vars: &'a [Var], body: &'a Term) -> Option<impl Iterator<Item = Term> + use<'a>> {
        let choices = |var: &Var| match var.sort {
            Sort::Bool => Some(vec![Term::Bool(false), Term::Bool(true)]),
            Sort::Int => None,
            Sort::Named(sort) => Some(self.terms[sort].clone()),
        };
        let choices: Vec<Vec<Term>> = vars.iter().map(choices).collect::<Option<_>>()?;
        let instance = |choice: Vec<Term>| body.substitute(&vars.iter().map(|it| it.id).zip(choice).collect_vec());
        Some(choices.into_iter().multi_cartesian_product().map(instance))
    }
}

/// The free variables of some facts.
pub(crate) fn elements_in(facts: &[Term]) -> Vec<Var> {
    let mut found = Vec::new();
    for fact in facts {
        let free = fact.free_ids();
        fact.visit(&mut |term| match term {
            Term::Var(var) if free.contains(&var.id) => found.push(var.clone()),
            _ => {}
        });
    }
    found.into_iter().unique_by(|it| it.id).collect()
}
