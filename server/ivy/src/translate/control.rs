//! The statements that run others: calls and `if`.

use std::rc::Rc;

use itertools::Itertools;
use pyv_logic::{Sort, Term, Var};
use pyv_syntax::Span;

use super::evaluate::{Evaluator, Failure, States};
use super::execute::{Branch, Execution};
use super::simplify::{and, equal, forall, implies, merge, not};
use crate::elaborate::variable_name;
use crate::isolate::{Caller, Part, Step, View};
use crate::program::{ActionId, Condition, Statement, SymbolId};
use crate::syntax::ast::Extreme;

impl<'a> Execution<'a> {
    pub fn new(evaluator: Evaluator<'a>, view: &'a View<'a>, span: Span) -> Self {
        let (branch, old, path, depth, guards, passed) = Default::default();
        let (violations, choices, variables, assigned_at, assumed_facts) = Default::default();
        Self {
            evaluator,
            view,
            span,
            branch,
            old,
            path,
            depth,
            guards,
            passed,
            violations,
            choices,
            variables,
            assigned_at,
            assumed_facts,
        }
    }

    /// A step: the environment calls the action with any arguments, which are the first variables.
    pub fn step(&mut self, action: ActionId) -> Result<(), Failure> {
        let arguments = self.view.program().actions[action].parameters.iter().map(|&it| self.choose(it)).collect();
        self.assume_facts(self.view.borrowed())?;
        self.run(action, arguments, Caller::Outside)?;
        self.assume_facts(self.view.assumed_after(action))
    }

    /// Runs the initializers from any state.
    pub fn initialize(&mut self, mutable: impl Iterator<Item = SymbolId>) -> Result<(), Failure> {
        mutable.into_iter().try_for_each(|symbol| self.assign(symbol, Term::Bool(true), None))?;
        self.assigned_at.clear();
        self.view.initializers.iter().try_for_each(|&it| self.run(it, Vec::new(), Caller::Outside).map(drop))
    }

    pub(super) fn call(
        &mut self,
        action: ActionId,
        arguments: Vec<Term>,
        caller: Caller,
    ) -> Result<Vec<Rc<Term>>, Failure> {
        let span = self.span;
        self.assume_facts(self.view.assumed_before(action))?;
        let results = self.run(action, arguments, caller)?;
        self.span = span;
        self.assume_facts(self.view.assumed_after(action))?;
        Ok(results)
    }

    fn run(&mut self, id: ActionId, arguments: Vec<Term>, caller: Caller) -> Result<Vec<Rc<Term>>, Failure> {
        let actions = &self.view.program().actions;
        let (parameters, results) = (&actions[id].parameters, &actions[id].results);
        results
            .iter()
            .filter(|it| !parameters.contains(it))
            .try_for_each(|&it| self.assign(it, Term::Bool(true), None))?;
        parameters.iter().zip(arguments).try_for_each(|(&it, value)| self.set(it, value))?;
        self.evaluator.spend(self.branch.store.len())?;
        let outer = std::mem::replace(&mut self.old, Rc::new(self.branch.store.clone()));
        for step in self.view.extent.routine(id, caller) {
            match step {
                Step::Run(part) => self.block(&actions[part.code].body, &part)?,
                // Any other result has its arbitrary value already, unless a monitor has set it, which Ivy keeps.
                Step::Unseen => {
                    results
                        .iter()
                        .filter(|it| parameters.contains(it))
                        .try_for_each(|&it| self.assign(it, Term::Bool(true), None))?;
                }
            }
        }
        self.old = outer;
        let values = results.iter().map(|it| self.branch.store[it].clone()).collect();
        parameters.iter().chain(results).for_each(|it| drop(self.branch.store.remove(it)));
        Ok(values)
    }

    pub(super) fn branch(
        &mut self,
        condition: &Condition,
        [then, otherwise]: [&[Statement]; 2],
        part: &Part,
    ) -> Result<(), Failure> {
        self.evaluator.spend(self.branch.store.len())?;
        let (before, span) = (self.branch.clone(), self.span);
        let condition = match condition {
            Condition::Formula(formula) => self.evaluate(formula, Vec::new())?,
            Condition::Either => self.variable("choice", Sort::Bool),
            Condition::Some { locals, formula, extreme } => self.witness(locals, formula, extreme.as_ref())?,
        };
        let mut side = |condition: Term, statements: &[Statement]| -> Result<Branch, Failure> {
            self.path.push(condition);
            self.block(statements, part)?;
            self.path.pop();
            Ok(std::mem::replace(&mut self.branch, before.clone()))
        };
        let (then, otherwise) = (side(condition.clone(), then)?, side(not(condition.clone()), otherwise)?);
        self.span = span;
        let is_in_scope = |it: &SymbolId| before.store.contains_key(it) || self.evaluator.world.symbols.contains(it);
        let is_changed = |it: &SymbolId| {
            [&then, &otherwise]
                .iter()
                .any(|side| side.store.get(it).map(Rc::as_ptr) != before.store.get(it).map(Rc::as_ptr))
        };
        let changed = then
            .store
            .keys()
            .merge(otherwise.store.keys())
            .dedup()
            .copied()
            .filter(is_in_scope)
            .filter(is_changed)
            .collect_vec();
        for symbol in changed {
            let merged = merge(&condition, self.present(&then.store, symbol)?, self.present(&otherwise.store, symbol)?);
            self.set(symbol, merged)?;
            let chosen = [&then, &otherwise].into_iter().filter_map(|it| it.chosen.get(&symbol)).flatten();
            self.branch.chosen.insert(symbol, chosen.copied().collect());
        }
        Ok(())
    }

    /// Gives the locals of `if some` values that meet the formula if any do, and tells whether they meet it.
    fn witness(
        &mut self,
        locals: &[SymbolId],
        formula: &Term,
        extreme: Option<&(Extreme, Term, SymbolId)>,
    ) -> Result<Term, Failure> {
        let symbols = &self.evaluator.vocabulary.symbols;
        let rivals: Vec<Var> = locals
            .iter()
            .map(|&it| self.evaluator.fresh(&variable_name(&symbols[it].name), symbols[it].result))
            .collect();
        let ranges = and(rivals
            .iter()
            .zip(locals)
            .map(|(var, &it)| self.evaluator.is_of(&Term::Var(var.clone()), symbols[it].result)));
        let mut read = |values: Vec<Option<Term>>| -> Result<(Term, Option<Term>), Failure> {
            locals.iter().zip(values).try_for_each(|(&it, value)| self.assign(it, Term::Bool(true), value))?;
            Ok((self.evaluate(formula, Vec::new())?, extreme.map(|it| self.evaluate(&it.1, Vec::new())).transpose()?))
        };
        let (rival_meets, rival_index) = read(rivals.iter().map(|it| Some(Term::Var(it.clone()))).collect())?;
        let (meets, index) = read(vec![None; locals.len()])?;
        let mut demands = vec![meets.clone()];
        if let (Some((extreme, written, less)), Some(index), Some(rival)) = (extreme, index, rival_index) {
            // Only when the index is one of the locals does Ivy not let a value beat itself.
            let is_local = matches!(written, Term::App { symbol, .. } if locals.contains(symbol));
            let differs = if is_local { not(equal(rival.clone(), index.clone())) } else { Term::Bool(true) };
            let operands = if *extreme == Extreme::Least { vec![rival, index] } else { vec![index, rival] };
            let beats = self.evaluator.apply(*less, operands, States { now: &self.branch.store, old: &self.old })?;
            demands.push(not(and([beats, differs])));
        }
        self.assume(forall(rivals, implies(and([ranges, rival_meets]), and(demands))))?;
        Ok(meets)
    }
}
