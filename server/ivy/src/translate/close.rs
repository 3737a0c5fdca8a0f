//! From the end of a run to the formulas of a transition or of the initial states, with each choice given a home.
//!
//! A choice that a symbol keeps is that symbol in the new state. Any other is a parameter, or else a symbol of its own
//! that no trace shows.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use pyv_logic::{Annotation, Mutability, Sort, Term, Var};
use pyv_syntax::Span;

use super::evaluate::Failure;
use super::execute::{CHOSEN, Clause, Execution};
use super::signature::Layout;
use super::simplify::{and, equal, forall, guarded, implies, not, rewrite};
use crate::program::{Origin, SymbolId};

/// Formulas that may mention symbols which are not in the signature yet.
#[derive(Clone, Default, PartialEq)]
pub struct Closed {
    pub parameters: Vec<Var>,
    pub modifies: Vec<usize>,
    pub clauses: Vec<Clause>,
    /// In the clauses, one of these has the state [`CHOSEN`], and its index here as its symbol.
    hidden: Vec<pyv_logic::Symbol>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// The state is one of the initial states.
    Initial,
    Next,
}

impl Execution<'_> {
    /// The run that reaches the end. The first `formals` variables are parameters even if nothing mentions them.
    pub fn close(&mut self, target: Target, formals: usize) -> Result<Closed, Failure> {
        let values: BTreeMap<SymbolId, Term> =
            self.branch.store.iter().map(|(id, it)| (*id, Term::clone(it))).collect();
        self.close_with(self.guards.clone(), values, target, formals)
    }

    /// A run that ends early, and changes nothing.
    pub fn close_early(&mut self, clauses: Vec<Clause>, formals: usize) -> Result<Closed, Failure> {
        self.close_with(clauses, BTreeMap::new(), Target::Next, formals)
    }

    fn close_with(
        &mut self,
        guards: Vec<Clause>,
        values: BTreeMap<SymbolId, Term>,
        target: Target,
        formals: usize,
    ) -> Result<Closed, Failure> {
        let (state, symbols) = (usize::from(target == Target::Next), &self.evaluator.vocabulary.symbols);
        let mut uses: BTreeMap<usize, usize> = BTreeMap::new();
        for term in guards.iter().map(|it| &it.1).chain(values.values()) {
            term.visit(&mut |it| choice_of(it).into_iter().for_each(|choice| *uses.entry(choice).or_default() += 1));
        }
        let (mut closed, mut homes, mut ranges) = (Closed::default(), BTreeMap::new(), Vec::new());
        let mut variables = self.variables.clone();
        for (&choice, &count) in &uses {
            let (shape, is_kept) = (self.choices[choice].shape, self.choices[choice].is_kept);
            let (parameters, result) = (self.evaluator.parameters(shape), symbols[shape].result);
            let arguments = parameters.iter().cloned().map(Term::Var).collect_vec();
            let whole = Term::app(choice, CHOSEN, arguments.clone());
            let home = if values.get(&shape).is_some_and(|value| is_kept || passes_through(value, &whole) == count) {
                self.evaluator.unassigned(shape, state, arguments)?
            } else if parameters.is_empty() {
                let var = self.evaluator.fresh(&format!("any_{}", symbols[shape].name), result);
                variables.push((var.clone(), result));
                Term::Var(var)
            } else {
                closed.hidden.push(self.hidden_symbol(shape, &parameters, target)?);
                Term::app(closed.hidden.len() - 1, CHOSEN, arguments)
            };
            if !matches!(home, Term::Var(_)) {
                ranges.push((self.span, forall(parameters, self.evaluator.is_of(&home, result))));
            }
            homes.insert(choice, home);
        }
        let settle = |term: &Term| {
            rewrite(term, &mut |it| match (choice_of(&it).map(|choice| &homes[&choice]), it) {
                (Some(Term::App { symbol, state, .. }), Term::App { arguments, .. }) => {
                    Term::app(*symbol, *state, arguments)
                }
                (home, it) => home.cloned().unwrap_or(it),
            })
        };
        let mut clauses = guards.iter().map(|(span, it)| (*span, settle(it))).collect_vec();
        for (&symbol, value) in values.iter().sorted_by_key(|it| self.assigned_at.get(it.0)) {
            let (parameters, value) = (self.evaluator.parameters(symbol), settle(value));
            let at =
                |state| self.evaluator.unassigned(symbol, state, parameters.iter().cloned().map(Term::Var).collect());
            let new = at(state)?;
            if target == Target::Next && value != at(0)? {
                closed.modifies.extend(if let Term::App { symbol, .. } = new { Some(symbol) } else { None });
            } else if target == Target::Next {
                continue;
            }
            let span = self.assigned_at.get(&symbol).copied().unwrap_or(self.span);
            clauses.push((span, forall(parameters, takes(&new, value, symbols[symbol].result == Sort::Bool))));
        }
        let free: BTreeSet<u32> = clauses.iter().flat_map(|it| it.1.free_ids()).collect();
        for (index, (var, sort)) in variables.into_iter().enumerate() {
            if index < formals || free.contains(&var.id) {
                ranges.push((self.span, self.evaluator.is_of(&Term::Var(var.clone()), sort)));
                closed.parameters.push(var);
            }
        }
        closed.clauses = clauses.into_iter().chain(ranges).filter(|it| it.1 != Term::Bool(true)).collect();
        Ok(closed)
    }

    fn hidden_symbol(&self, shape: SymbolId, parameters: &[Var], target: Target) -> Result<pyv_logic::Symbol, Failure> {
        let symbol = &self.evaluator.vocabulary.symbols[shape];
        let arguments = parameters.iter().map(|it| if let Sort::Named(sort) = it.sort { Some(sort) } else { None });
        let refusal = || Failure::Unsupported(format!("an argument of an interpreted type, as `{}` has", symbol.name));
        Ok(pyv_logic::Symbol {
            name: format!("any_{}", symbol.name),
            arguments: arguments.collect::<Option<_>>().ok_or_else(refusal)?,
            result: self.evaluator.layout.sort(self.evaluator.world, symbol.result),
            mutability: if target == Target::Next { Mutability::Mutable } else { Mutability::Immutable },
            annotations: vec![Annotation { name: "no_print".into(), arguments: Vec::new() }],
        })
    }
}

impl Closed {
    /// Adds its hidden symbols to the signature.
    pub fn settle(mut self, layout: &mut Layout, origin: Origin) -> Self {
        let mut homes = Vec::new();
        for symbol in std::mem::take(&mut self.hidden) {
            let (name, is_mutable) = (layout.unused_name(&symbol.name), symbol.is_mutable());
            let id = layout.add(name, symbol.arguments, symbol.result, symbol.mutability, origin);
            layout.signature.symbols[id].annotations = symbol.annotations;
            self.modifies.extend(is_mutable.then_some(id));
            homes.push((id, usize::from(is_mutable)));
        }
        for (_, clause) in &mut self.clauses {
            *clause = rewrite(clause, &mut |it| match it {
                Term::App { symbol, state: CHOSEN, arguments } => {
                    Term::app(homes[symbol].0, homes[symbol].1, arguments)
                }
                other => other,
            });
        }
        self
    }

    pub fn prepend(&mut self, span: Span, formulas: impl IntoIterator<Item = Term>) {
        self.clauses.splice(..0, formulas.into_iter().filter(|it| *it != Term::Bool(true)).map(|it| (span, it)));
    }
}

fn choice_of(term: &Term) -> Option<usize> {
    if let Term::App { symbol, state: CHOSEN, .. } = term { Some(*symbol) } else { None }
}

/// How often `choice` occurs in `value` where it can only be passed on or overruled.
///
/// If it occurs nowhere else, updating twice is the same as updating once, so the result can stand for the choice.
fn passes_through(value: &Term, choice: &Term) -> usize {
    match value {
        _ if value == choice => 1,
        Term::And(parts) | Term::Or(parts) => parts.iter().map(|it| passes_through(it, choice)).sum(),
        Term::Ite(_, then, otherwise) => passes_through(then, choice) + passes_through(otherwise, choice),
        _ => 0,
    }
}

/// `new = value`, where a `value` that is `new` itself in some cases says nothing of those.
fn takes(new: &Term, value: Term, is_formula: bool) -> Term {
    match value {
        _ if passes_through(&value, new) == 0 || value == *new => equal(new.clone(), value),
        Term::Ite(condition, then, otherwise) => {
            let [then, otherwise] = [*then, *otherwise].map(|it| takes(new, it, is_formula));
            and([guarded(Term::clone(&condition), then), guarded(not(*condition), otherwise)])
        }
        _ if is_formula => {
            let given = |truth: bool| rewrite(&value, &mut |it| if it == *new { Term::Bool(truth) } else { it });
            and([implies(given(false), new.clone()), implies(not(given(true)), not(new.clone()))])
        }
        _ => equal(new.clone(), value),
    }
}
