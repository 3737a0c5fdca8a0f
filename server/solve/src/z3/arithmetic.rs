//! The truth, in finite structures, of a formula that quantifies over `int`.
//!
//! With the tables put in and the other quantifiers written out, a sentence of pure arithmetic is
//! left, which Z3 decides.

use pyv_logic::{Cancel, EvalError, Quantifier, Signature, Sort, Structure, Term, Ticks, Value, Var, evaluate};
use z3::{Params, SatResult, Tactic};

use super::encode::Encoder;
use super::{Running, meter};

/// A larger sentence would take too much memory.
const MOST_NODES: usize = 500_000;
const TICKS_PER_NODE: Ticks = Ticks(100);
/// In Z3's resource units: a few seconds. With multiplication there may never be an answer.
const BUDGET: u32 = 10_000_000;

/// Whether `formula` is true of consecutive `states`, given the values of its free variables by id.
///
/// Unlike the plain evaluator, it gives [`EvalError::InfiniteQuantifier`] only if Z3 cannot tell either.
pub fn holds(
    signature: &Signature,
    states: &[Structure],
    bindings: &[(u32, Value)],
    formula: &Term,
    cancel: &Cancel,
) -> Result<bool, EvalError> {
    holds_by(signature, states, bindings, formula, cancel, |sentence| {
        Running::finish(cancel, move |_, stop| decide(&sentence, stop)).flatten()
    })
}

/// As [`holds`], for a job on a solver thread.
pub(crate) fn holds_here(
    signature: &Signature,
    states: &[Structure],
    bindings: &[(u32, Value)],
    formula: &Term,
    cancel: &Cancel,
) -> Result<bool, EvalError> {
    holds_by(signature, states, bindings, formula, cancel, |sentence| decide(&sentence, cancel))
}

fn holds_by(
    signature: &Signature,
    states: &[Structure],
    bindings: &[(u32, Value)],
    formula: &Term,
    cancel: &Cancel,
    decide: impl FnOnce(Term) -> Option<bool>,
) -> Result<bool, EvalError> {
    match evaluate(signature, states, bindings, formula, cancel) {
        Err(EvalError::InfiniteQuantifier) => {}
        result => return result.map(|value| value != 0),
    }
    let scope = bindings.iter().map(|&(id, value)| (id, Some(value))).collect();
    let mut reducer = Reducer { signature, states, scope, nodes: 0 };
    let sentence = reducer.term(formula);
    (TICKS_PER_NODE * reducer.nodes).spend();
    decide(sentence?).ok_or(if cancel.is_stopped() { EvalError::Stopped } else { EvalError::InfiniteQuantifier })
}

/// A sentence is true if its negation is refuted, and false if it is itself.
fn decide(sentence: &Term, cancel: &Cancel) -> Option<bool> {
    let sentence = Encoder::new(&Signature::default()).formula(sentence);
    [true, false].into_iter().find(|&truth| {
        let mut params = Params::new();
        params.set_bool("ctrl_c", false);
        params.set_u32("rlimit", meter::affordable(BUDGET, cancel));
        // The default tactic reads the clock. `qsat` is complete for linear arithmetic, and refuses the rest.
        let solver = Tactic::new("simplify").and_then(&Tactic::new("qsat").or_else(&Tactic::new("smt"))).solver();
        solver.set_params(&params);
        solver.assert(if truth { sentence.not() } else { sentence.clone() });
        meter::check(&solver, &[]) == SatResult::Unsat
    })
}

/// Rids a term of symbols and named sorts. An element becomes its index.
struct Reducer<'a> {
    signature: &'a Signature,
    states: &'a [Structure],
    /// A variable that stays quantified has no value.
    scope: Vec<(u32, Option<Value>)>,
    nodes: usize,
}

impl Reducer<'_> {
    fn term(&mut self, term: &Term) -> Result<Term, EvalError> {
        self.count(1)?;
        match term {
            Term::Var(var) => match self.scope.iter().rfind(|(id, _)| *id == var.id) {
                Some((_, value)) => Ok(value.map_or_else(|| term.clone(), |value| literal(var.sort, value))),
                None => Err(EvalError::Unbound(var.name.to_string())),
            },
            Term::App { symbol, state, arguments } => {
                let arguments = arguments.iter().map(|it| self.term(it)).collect::<Result<Vec<_>, _>>()?;
                let state = self.states.get(*state).ok_or(EvalError::MissingState(*state))?;
                self.look_up(state, *symbol, &arguments, &[])
            }
            Term::Quantified(quantifier, vars, body) => self.quantified(*quantifier, vars, body),
            _ => {
                let mut children = term.children().map(|it| self.term(it)).collect::<Result<Vec<_>, _>>()?.into_iter();
                Ok(term.map_children(|_| children.next().expect("there is one for each child")))
            }
        }
    }

    /// The entry at `known` followed by `arguments`, each of which is an index or an `if` between such.
    fn look_up(
        &mut self,
        state: &Structure,
        symbol: usize,
        arguments: &[Term],
        known: &[Value],
    ) -> Result<Term, EvalError> {
        match arguments.split_first() {
            None => Ok(literal(self.signature.symbols[symbol].result, state.get(self.signature, symbol, known))),
            Some((Term::Int(element), rest)) => self.look_up(state, symbol, rest, &[known, &[*element]].concat()),
            Some((choice, rest)) => {
                let size = state.sizes[self.signature.symbols[symbol].arguments[known.len()]];
                self.count(size * crate::problem::size(choice))?;
                let mut entry = |element: Value| self.look_up(state, symbol, rest, &[known, &[element]].concat());
                let first = entry(0)?;
                (1..size as Value).try_fold(first, |others, element| {
                    let is_chosen = choice.clone().equals(Term::Int(element));
                    Ok(Term::Ite(is_chosen.into(), entry(element)?.into(), others.into()))
                })
            }
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, vars: &[Var], body: &Term) -> Result<Term, EvalError> {
        let Some((var, rest)) = vars.split_first() else {
            return self.term(body);
        };
        let size = |sort: usize| self.states.first().map(|it| it.sizes[sort]).ok_or(EvalError::MissingState(0));
        let values: Vec<Option<Value>> = match var.sort {
            Sort::Named(sort) => (0..size(sort)? as Value).map(Some).collect(),
            Sort::Bool | Sort::Int => vec![None],
        };
        let mut parts = Vec::new();
        for value in values {
            self.scope.push((var.id, value));
            parts.push(self.quantified(quantifier, rest, body)?);
            self.scope.pop();
        }
        let whole = if quantifier == Quantifier::Forall { Term::and(parts) } else { Term::or(parts) };
        let is_written_out = matches!(var.sort, Sort::Named(_));
        Ok(if is_written_out { whole } else { Term::quantified(quantifier, vec![var.clone()], whole) })
    }

    fn count(&mut self, nodes: usize) -> Result<(), EvalError> {
        self.nodes += nodes;
        if self.nodes < MOST_NODES { Ok(()) } else { Err(EvalError::InfiniteQuantifier) }
    }
}

fn literal(sort: Sort, value: Value) -> Term {
    if sort == Sort::Bool { Term::Bool(value != 0) } else { Term::Int(value) }
}
