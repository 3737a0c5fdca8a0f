//! From a term of the program to one of the transition system, in a world and after some assignments.

use std::collections::BTreeMap;
use std::rc::Rc;

use pyv_logic::{Comparison, Quantifier, Sort, Term, Var};

use super::signature::Layout;
use super::simplify::{self, and, compare, equal, fold, implies, or, rewrite, size};
use super::world::World;
use crate::program::{OLD, Program, SymbolId, SymbolKind, Vocabulary};

/// Definitions and calls, within one another and within formulas. The stack has room for many times this.
pub const MAX_DEPTH: usize = 1000;
/// A stored value has the positions of its symbol's arguments as its variables' ids, so all others are above them.
const FIRST_VARIABLE: u32 = 1 << 24;

/// The present value of each symbol that has been assigned, and of each local.
pub type Store = BTreeMap<SymbolId, Rc<Term>>;

pub enum Failure {
    TooLarge,
    TooDeep,
    /// Completes "pyv does not support".
    Unsupported(String),
}

#[derive(Clone, Copy)]
pub struct States<'a> {
    pub now: &'a Store,
    /// When the present action was called.
    pub old: &'a Store,
}

pub struct Evaluator<'a> {
    pub program: &'a Program,
    pub vocabulary: &'a Vocabulary,
    pub layout: &'a Layout,
    pub world: &'a World,
    /// How many more subterms may be built.
    pub fuel: &'a mut usize,
    next_variable: u32,
    depth: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        program: &'a Program,
        vocabulary: &'a Vocabulary,
        layout: &'a Layout,
        world: &'a World,
        fuel: &'a mut usize,
    ) -> Self {
        Self { program, vocabulary, layout, world, fuel, next_variable: FIRST_VARIABLE, depth: 0 }
    }

    /// Of a closed formula, with nothing assigned.
    pub fn formula(&mut self, formula: &Term) -> Result<Term, Failure> {
        let empty = Store::new();
        self.evaluate(formula, &mut Vec::new(), States { now: &empty, old: &empty })
    }

    pub fn spend(&mut self, amount: usize) -> Result<(), Failure> {
        *self.fuel = self.fuel.checked_sub(amount).ok_or(Failure::TooLarge)?;
        Ok(())
    }

    /// A variable that no term has yet, for a type of the program.
    pub fn fresh(&mut self, name: &str, sort: Sort) -> Var {
        self.next_variable += 1;
        Var { id: self.next_variable, sort: self.layout.sort(self.world, sort), name: name.into() }
    }

    /// That a term of the system is a value of a type of the program.
    pub fn is_of(&self, term: &Term, sort: Sort) -> Term {
        self.world.theory(sort).map_or(Term::Bool(true), |it| it.has(term))
    }

    /// The variables in the stored values of a symbol.
    pub fn parameters(&self, symbol: SymbolId) -> Vec<Var> {
        let parameters = self.vocabulary.symbols[symbol].parameters.iter();
        parameters.map(|it| Var { sort: self.layout.sort(self.world, it.sort), ..it.clone() }).collect()
    }

    /// The system's own symbol, read in this state.
    pub fn unassigned(&self, symbol: SymbolId, state: usize, arguments: Vec<Term>) -> Result<Term, Failure> {
        let declared = &self.vocabulary.symbols[symbol];
        let found = self
            .layout
            .symbol(self.world, symbol, declared.result)
            .filter(|_| declared.parameters.iter().all(|it| self.world.theory(it.sort).is_none()));
        Ok(Term::app(found.ok_or_else(|| Failure::Unsupported(format!("`{}` here", declared.name)))?, state, arguments))
    }

    /// Binders get fresh variables, so no stored value can capture an argument's.
    pub fn evaluate(&mut self, term: &Term, bindings: &mut Vec<(u32, Term)>, states: States) -> Result<Term, Failure> {
        self.spend(1)?;
        self.depth += 1;
        let value = if self.depth > MAX_DEPTH { Err(Failure::TooDeep) } else { self.step(term, bindings, states) };
        self.depth -= 1;
        value
    }

    fn step(&mut self, term: &Term, bindings: &mut Vec<(u32, Term)>, states: States) -> Result<Term, Failure> {
        if let Term::Quantified(quantifier, vars, body) = term {
            let (outer, fresh): (_, Vec<Var>) =
                (bindings.len(), vars.iter().map(|it| self.fresh(&it.name, it.sort)).collect());
            bindings.extend(vars.iter().zip(&fresh).map(|(var, new)| (var.id, Term::Var(new.clone()))));
            let ranges = and(bindings[outer..].iter().zip(vars).map(|(it, var)| self.is_of(&it.1, var.sort)));
            let body = self.evaluate(body, bindings, states)?;
            bindings.truncate(outer);
            let body = if *quantifier == Quantifier::Forall { implies(ranges, body) } else { and([ranges, body]) };
            return Ok(simplify::quantified(*quantifier, fresh, body));
        }
        let children = term.children().map(|it| self.evaluate(it, bindings, states)).collect::<Result<Vec<_>, _>>()?;
        match term {
            Term::Var(var) => {
                let value =
                    &bindings.iter().rfind(|it| it.0 == var.id).expect("elaboration leaves no variable unbound").1;
                self.spend(size(value)).map(|()| value.clone())
            }
            Term::App { symbol, state: OLD, .. } => self.apply(*symbol, children, States { now: states.old, ..states }),
            Term::App { symbol, .. } => self.apply(*symbol, children, states),
            _ => {
                let mut children = children.into_iter();
                Ok(fold(term.map_children(|_| children.next().expect("there is a value for each child"))))
            }
        }
    }

    pub fn apply(&mut self, symbol: SymbolId, arguments: Vec<Term>, states: States) -> Result<Term, Failure> {
        if let Some(stored) = states.now.get(&symbol) {
            return self.instantiate(stored, &arguments);
        }
        let declared = &self.vocabulary.symbols[symbol];
        let theory = self.world.theory(declared.parameters.first().map_or(declared.result, |it| it.sort));
        // Arithmetic may repeat its operands.
        self.spend(
            4 * arguments.iter().map(size).sum::<usize>() * usize::from(!matches!(declared.kind, SymbolKind::Declared)),
        )?;
        match (&declared.kind, theory, &arguments[..]) {
            (SymbolKind::Numeral(digits), Some(theory), _) => theory.numeral(digits).map_err(Failure::Unsupported),
            (SymbolKind::Operator(operator), Some(theory), [a, b]) => {
                theory.apply(*operator, a.clone(), b.clone()).map_err(Failure::Unsupported)
            }
            (SymbolKind::OrEqual(_), Some(_), [a, b]) => Ok(compare(Comparison::LessOrEqual, a.clone(), b.clone())),
            (SymbolKind::OrEqual(less), None, [a, b]) => {
                let is_equal = equal(a.clone(), b.clone());
                Ok(or([self.apply(*less, arguments, states)?, is_equal]))
            }
            _ if self.world.unfolded.contains(&symbol) => {
                let definition = &self.program.definitions[&symbol];
                self.evaluate(
                    &definition.body,
                    &mut definition.parameters.iter().map(|it| it.id).zip(arguments).collect(),
                    states,
                )
            }
            _ => self.unassigned(symbol, 0, arguments),
        }
    }

    fn instantiate(&mut self, stored: &Term, arguments: &[Term]) -> Result<Term, Failure> {
        let argument = |term: &Term| {
            if let Term::Var(var) = term { Some(var.id as usize).filter(|it| *it < arguments.len()) } else { None }
        };
        let (sizes, mut total): (Vec<usize>, usize) = (arguments.iter().map(size).collect(), 0);
        stored.visit(&mut |it| total += argument(it).map_or(1, |index| sizes[index]));
        self.spend(total)?;
        Ok(rewrite(stored, &mut |it| argument(&it).map_or(it, |index| arguments[index].clone())))
    }
}
