//! A problem as closed formulas over one state.

use std::collections::BTreeMap;

use itertools::Itertools;
use pyv_logic::{Cancel, Mutability, Signature, Structure, Symbol, SymbolId, Term};

use crate::Witness;
use crate::outcome::{Outcome, confirm};
use crate::problem::Problem;

pub(crate) struct Flat<'a> {
    problem: &'a Problem,
    /// The symbol that stands for each open one in each state. Those after them stand for the free variables.
    pub symbols: BTreeMap<(usize, SymbolId), SymbolId>,
    pub signature: Signature,
    /// The problem's formulas, then its hypotheses.
    pub formulas: Vec<Term>,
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
        let formulas =
            problem.formulas.iter().chain(&problem.hypotheses).map(|it| flatten(problem, &symbols, it)).collect();
        Self { problem, symbols, signature, formulas }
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

fn flatten(problem: &Problem, symbols: &BTreeMap<(usize, SymbolId), SymbolId>, term: &Term) -> Term {
    match term.map_children(|child| flatten(problem, symbols, child)) {
        Term::App { symbol, state, arguments } => Term::app(symbols[&(state, symbol)], 0, arguments),
        Term::Var(var) => match problem.free.iter().position(|free| free.id == var.id) {
            Some(index) => Term::app(symbols.len() + index, 0, Vec::new()),
            None => Term::Var(var),
        },
        other => other,
    }
}
