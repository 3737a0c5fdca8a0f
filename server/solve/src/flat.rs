//! A problem as closed formulas over one state.

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_logic::{Cancel, Mutability, Signature, Structure, Symbol, SymbolId, Term};

use crate::Witness;
use crate::outcome::{Outcome, confirm};
use crate::problem::Problem;

pub(crate) struct Flat<'a> {
    pub problem: &'a Problem,
    /// The symbol that stands for each open one in each state. Those after them stand for the free variables.
    pub symbols: BTreeMap<(usize, SymbolId), SymbolId>,
    pub signature: Signature,
}

impl<'a> Flat<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let all = (0..problem.states).cartesian_product(0..problem.signature.symbols.len());
        let symbols: BTreeMap<_, _> = all.filter(|&(state, id)| problem.is_open(state, id)).zip(0..).collect();
        let constants = problem.free.iter().map(|var| Symbol {
            name: String::new(),
            arguments: Vec::new(),
            result: var.sort,
            mutability: Mutability::Mutable,
            annotations: Vec::new(),
        });
        let declarations = symbols.keys().map(|&(_, id)| problem.signature.symbols[id].clone()).chain(constants);
        let signature = Signature { sorts: problem.signature.sorts.clone(), symbols: declarations.collect() };
        Self { problem, symbols, signature }
    }

    /// The problem's formulas, then its hypotheses.
    pub fn formulas(&self) -> impl Iterator<Item = Term> {
        self.problem.formulas.iter().chain(&self.problem.hypotheses).map(|formula| self.flatten(formula))
    }

    fn flatten(&self, term: &Term) -> Term {
        match self.symbol_of(term) {
            Some(symbol) => Term::app(symbol, 0, term.children().map(|child| self.flatten(child)).collect()),
            None => term.map_children(|child| self.flatten(child)),
        }
    }

    /// The symbol that stands for the head of an application, or for one of the problem's free variables.
    pub fn symbol_of(&self, term: &Term) -> Option<SymbolId> {
        match term {
            Term::App { symbol, state, .. } => Some(self.symbols[&(*state, *symbol)]),
            Term::Var(var) => Some(self.symbols.len() + self.problem.free.iter().position(|it| it.id == var.id)?),
            _ => None,
        }
    }

    /// The inverse of [`Flat::symbol_of`].
    pub fn application(&self, symbol: SymbolId, arguments: Vec<Term>) -> Term {
        match self.symbols.keys().nth(symbol) {
            Some(&(state, symbol)) => Term::app(symbol, state, arguments),
            None => Term::Var(self.problem.free[symbol - self.symbols.len()].clone()),
        }
    }

    /// Turns a model of the formulas into a confirmed one of the problem.
    pub fn outcome(&self, flat: Structure, cancel: &Cancel) -> Outcome {
        let mut states = vec![Structure::new(&self.problem.signature, flat.sizes); self.problem.states];
        for (&(state, symbol), &table) in &self.symbols {
            states[state].tables[symbol].clone_from(&flat.tables[table]);
        }
        let mut witness = Witness { states, values: flat.tables[self.symbols.len()..].concat() };
        match self.problem.complete(&mut witness, cancel) {
            Ok(()) => confirm(self.problem, witness, cancel),
            Err(error) => error.into(),
        }
    }
}
