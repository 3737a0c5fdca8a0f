//! Runs an action symbolically. A later statement sees an earlier one's effect by substitution, which leaves plain
//! guards, and one update for each symbol.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use itertools::Itertools;
use pyv_logic::{Sort, Term, Var};
use pyv_syntax::Span;

use super::evaluate::{Evaluator, Failure, MAX_DEPTH, States, Store};
use super::simplify::{and, equal, forall, guarded, ite, not, size};
use crate::isolate::{Part, View};
use crate::program::{CheckId, FactId, Statement, StatementKind, SymbolId, SymbolKind};

/// The `state` of a choice. Its `symbol` is an index into [`Execution::choices`].
pub const CHOSEN: usize = usize::MAX;
/// A larger value gets a name, since substituting it further could double it at each statement.
const LARGEST_VALUE: usize = 400;

/// Values that a run picks freely, in the shape of a symbol.
pub struct Choice {
    pub shape: SymbolId,
    /// Whether the symbol still has these values at the end, so that the next state can stand for them.
    pub is_kept: bool,
}

/// A formula of a transition, with the statement that it comes from.
pub type Clause = (Span, Term);

/// A way for a run to end at a guarantee that is false.
pub struct Violation {
    pub check: CheckId,
    pub clauses: Vec<Clause>,
}

/// What differs between the two sides of an `if`.
#[derive(Clone, Default)]
pub struct Branch {
    pub store: Store,
    /// The choices that each symbol has been given since it was last assigned.
    pub(super) chosen: BTreeMap<SymbolId, BTreeSet<usize>>,
}

pub struct Execution<'a> {
    pub evaluator: Evaluator<'a>,
    pub view: &'a View<'a>,
    pub branch: Branch,
    pub(super) old: Rc<Store>,
    /// The conditions of the `if`s around the present statement.
    pub(super) path: Vec<Term>,
    pub(super) depth: usize,
    pub guards: Vec<Clause>,
    /// The guarantees so far. As in Ivy, later guarantees assume them, and invariants do not.
    pub(super) passed: Vec<Clause>,
    pub violations: Vec<Violation>,
    pub choices: Vec<Choice>,
    /// Values that a run picks freely and that need no arguments, each with its type.
    pub variables: Vec<(Var, Sort)>,
    /// Where each symbol is first assigned.
    pub assigned_at: BTreeMap<SymbolId, Span>,
    pub assumed_facts: BTreeSet<FactId>,
    /// The statement that is being run.
    pub span: Span,
}

impl Execution<'_> {
    pub(super) fn evaluate(&mut self, term: &Term, mut bindings: Vec<(u32, Term)>) -> Result<Term, Failure> {
        self.evaluator.evaluate(term, &mut bindings, States { now: &self.branch.store, old: &self.old })
    }

    pub(super) fn on_this_path(&mut self, formula: Term) -> Result<Clause, Failure> {
        self.evaluator.spend(self.path.iter().map(size).sum())?;
        Ok((self.span, guarded(and(self.path.iter().cloned()), formula)))
    }

    pub(super) fn assume(&mut self, formula: Term) -> Result<(), Failure> {
        let guard = self.on_this_path(formula)?;
        self.guards.push(guard);
        Ok(())
    }

    pub fn assume_facts(&mut self, facts: impl IntoIterator<Item = FactId>) -> Result<(), Failure> {
        for fact in facts {
            let formula = self.evaluate(&self.view.program().facts[fact].formula, Vec::new())?;
            self.assume(formula)?;
            self.assumed_facts.insert(fact);
        }
        Ok(())
    }

    pub(super) fn variable(&mut self, name: &str, sort: Sort) -> Term {
        let var = self.evaluator.fresh(name, sort);
        self.variables.push((var.clone(), sort));
        Term::Var(var)
    }

    /// Any values for a symbol.
    pub fn choose(&mut self, shape: SymbolId) -> Term {
        let symbol = &self.evaluator.vocabulary.symbols[shape];
        let is_local = symbol.kind == SymbolKind::Local;
        if is_local && symbol.parameters.is_empty() {
            return self.variable(&symbol.name, symbol.result);
        }
        self.choices.push(Choice { shape, is_kept: !is_local });
        Term::app(self.choices.len() - 1, CHOSEN, self.evaluator.parameters(shape).into_iter().map(Term::Var).collect())
    }

    pub(super) fn present(&self, store: &Store, symbol: SymbolId) -> Result<Term, Failure> {
        match store.get(&symbol) {
            Some(value) => Ok(Term::clone(value)),
            None => self.evaluator.unassigned(
                symbol,
                0,
                self.evaluator.parameters(symbol).into_iter().map(Term::Var).collect(),
            ),
        }
    }

    pub(super) fn set(&mut self, symbol: SymbolId, mut value: Term) -> Result<(), Failure> {
        self.evaluator.spend(size(&value))?;
        if size(&value) > LARGEST_VALUE {
            let (first, name) = (self.choices.len(), self.choose(symbol));
            self.choices[first..].iter_mut().for_each(|it| it.is_kept = false);
            let definition = equal(name.clone(), std::mem::replace(&mut value, name));
            self.guards.push((self.span, forall(self.evaluator.parameters(symbol), definition)));
        }
        self.branch.store.insert(symbol, Rc::new(value));
        Ok(())
    }

    /// Gives the symbol new values where `is_target` holds of its arguments. No value is any value.
    pub fn assign(&mut self, symbol: SymbolId, is_target: Term, value: Option<Term>) -> Result<(), Failure> {
        for earlier in self.branch.chosen.remove(&symbol).unwrap_or_default() {
            self.choices[earlier].is_kept = false;
        }
        let first = self.choices.len();
        let value = value.unwrap_or_else(|| self.choose(symbol));
        self.branch.chosen.insert(symbol, (first..self.choices.len()).collect());
        self.assigned_at.entry(symbol).or_insert(self.span);
        let value = if is_target == Term::Bool(true) {
            value
        } else {
            ite(is_target, value, self.present(&self.branch.store, symbol)?)
        };
        self.set(symbol, value)
    }

    fn assignment(&mut self, symbol: SymbolId, arguments: &[Term], value: Option<&Term>) -> Result<(), Failure> {
        let (mut bindings, mut matches) = (Vec::new(), Vec::new());
        for (argument, parameter) in arguments.iter().zip(self.evaluator.parameters(symbol)) {
            match argument {
                Term::Var(var) => bindings.push((var.id, Term::Var(parameter))),
                ground => matches.push(equal(Term::Var(parameter), self.evaluate(ground, Vec::new())?)),
            }
        }
        let declared = &self.evaluator.vocabulary.symbols[symbol];
        let value = match value {
            Some(value) => Some(self.evaluate(value, bindings)?),
            // One cell takes one value, which needs no more than a parameter.
            None if bindings.is_empty() && !matches.is_empty() => {
                Some(self.variable(&format!("any_{}", declared.name), declared.result))
            }
            None => None,
        };
        self.assign(symbol, and(matches), value)?;
        // A symbol whose definition is out of sight may change with anything that the definition reads.
        let (program, world) = (self.view.program(), self.evaluator.world);
        for (&hidden, definition) in program.definitions.iter().filter(|it| world.symbols.contains(it.0)) {
            if program.dependencies([&definition.body], |_| true).contains(&symbol) {
                self.assign(hidden, Term::Bool(true), None)?;
            }
        }
        Ok(())
    }

    pub(super) fn block(&mut self, statements: &[Statement], part: &Part) -> Result<(), Failure> {
        let mut locals = Vec::new();
        self.depth += 1;
        for statement in statements {
            self.span = statement.span;
            self.evaluator.spend(1)?;
            match &statement.kind {
                _ if self.depth > MAX_DEPTH => return Err(Failure::TooDeep),
                StatementKind::Check(id) => self.check(*id, part)?,
                StatementKind::Assign { symbol, arguments, value } => {
                    self.assignment(*symbol, arguments, value.as_ref())?
                }
                StatementKind::Declare(local) => {
                    self.assign(*local, Term::Bool(true), None)?;
                    locals.push(*local);
                }
                StatementKind::Call { action, arguments, results } => {
                    let arguments = arguments.iter().map(|it| self.evaluate(it, Vec::new())).try_collect()?;
                    let values = self.call(*action, arguments, part.caller_of(*action, &self.view.extent))?;
                    self.branch.store.extend(results.iter().copied().zip(values));
                    locals.extend(results);
                }
                StatementKind::Block(inner) => self.block(inner, part)?,
                StatementKind::If { condition, then, otherwise } => self.branch(condition, [then, otherwise], part)?,
            }
        }
        self.depth -= 1;
        locals.iter().for_each(|it| drop(self.branch.store.remove(it)));
        Ok(())
    }

    fn check(&mut self, id: CheckId, part: &Part) -> Result<(), Failure> {
        let check = &self.view.program().checks[id];
        let formula = self.evaluate(&check.formula, Vec::new())?;
        if part.assumes(check.kind) {
            return self.assume(formula);
        }
        let here = self.path.iter().cloned().chain([not(formula.clone())]).map(|it| (self.span, it));
        let clauses = self.guards.iter().chain(&self.passed).cloned().chain(here).collect_vec();
        self.evaluator.spend(clauses.iter().map(|it| size(&it.1)).sum())?;
        self.violations.push(Violation { check: id, clauses });
        let passed = self.on_this_path(formula)?;
        self.passed.push(passed);
        Ok(())
    }
}
