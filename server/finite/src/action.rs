//! A transition, compiled with a table for each of its parameters.

use std::sync::OnceLock;

use pyv_logic::{Mutability, Quantifier, Signature, Sort, SortId, Symbol, System, Term, Transition, Var};

use crate::compile::compile;
use crate::{Enumeration, Formula, Space};

pub(crate) struct Action {
    /// Reads its parameters as constants of state 0.
    pub body: Formula,
    /// The constraints of the derived relations that it can bear on.
    pub derived: Formula,
    /// Of the body. Few simulators read them, so they are compiled on first use.
    guards: Vec<Term>,
    compiled_guards: OnceLock<Vec<Formula>>,
    /// The declared ones first.
    pub parameters: Vec<usize>,
    /// The tables that it may change: in the order in which the body first reads them, then the derived ones.
    pub changes: Vec<usize>,
}

impl Action {
    /// Adds to `signature` the parameters that no earlier transition needed.
    pub fn new(system: &System, enumerations: &[Enumeration], index: usize, signature: &mut Signature) -> Option<Self> {
        let (transition, symbols) = (&system.transitions[index], &system.signature.symbols);
        let (mut parameters, mut bindings) = (Vec::new(), Vec::new());
        let (vars, body) = with_numbers_as_parameters(transition);
        for var in &vars {
            let is_spare = |id: &usize| signature.symbols[*id].result == var.sort && !parameters.contains(id);
            let table = (symbols.len()..signature.symbols.len()).find(is_spare).unwrap_or_else(|| {
                signature.symbols.push(Symbol {
                    name: String::new(),
                    arguments: Vec::new(),
                    result: var.sort,
                    mutability: Mutability::Mutable,
                    annotations: Vec::new(),
                });
                signature.symbols.len() - 1
            });
            parameters.push(table);
            bindings.push((var.id, Term::app(table, 0, Vec::new())));
        }
        let mut written = Vec::new();
        transition.body.visit(&mut |term| match term {
            Term::App { symbol, state: 1, .. } if transition.modifies.contains(symbol) => written.push(*symbol),
            _ => {}
        });
        let derived = (0..symbols.len()).filter(|&id| symbols[id].mutability == Mutability::Derived);
        let mut changes = Vec::new();
        for table in written.into_iter().chain(transition.modifies.iter().copied()).chain(derived) {
            if !changes.contains(&table) {
                changes.push(table);
            }
        }
        let is_changed = |term: &Term| matches!(term, Term::App { symbol, .. } if changes.contains(symbol));
        let derived = Term::and(system.derived.iter().filter(|it| it.contains(&is_changed)).cloned());
        let body = body.substitute(&bindings);
        let guards = body.guards();
        let [body, derived] = [body, derived].map(|it| compile(signature, enumerations, &[], &it));
        Some(Self { body: body?, derived: derived?, guards, compiled_guards: OnceLock::new(), parameters, changes })
    }

    pub fn guards(&self, space: &Space) -> &[Formula] {
        let compile = |guard: &Term| compile(&space.with_parameters, &space.enumerations, &[], guard);
        self.compiled_guards.get_or_init(|| self.guards.iter().filter_map(compile).collect())
    }

    /// The last parameter of the sort, or else a constant of it that the step changes: what could name an element that it builds.
    pub fn holder_of(&self, space: &Space, sort: SortId) -> Option<usize> {
        let is_constant = |&&table: &&usize| space.tables[table].is_function && space.tables[table].sorts == [sort];
        self.parameters.iter().rev().chain(&self.changes).find(is_constant).copied()
    }
}

/// The body and its parameters, and as further ones the numbers that it says exist. Trying them all would be far slower.
fn with_numbers_as_parameters(transition: &Transition) -> (Vec<Var>, Term) {
    let mut parameters = transition.parameters.clone();
    if !transition.body.binds(Sort::Int) {
        return (parameters, transition.body.clone());
    }
    let mut next_id = Term::forall(parameters.clone(), transition.body.clone()).fresh_id();
    let open = |conjunct: Term| match conjunct {
        Term::Quantified(Quantifier::Exists, vars, body) if vars.iter().any(|it| it.sort == Sort::Int) => {
            let (fresh, opened) = body.with_fresh_variables(&vars, next_id);
            next_id += fresh.len() as u32;
            parameters.extend(fresh);
            opened
        }
        other => other,
    };
    let body = Term::and(transition.body.conjuncts().into_iter().map(open));
    (parameters, body)
}
