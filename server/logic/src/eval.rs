//! The plain evaluator. It replays what solvers claim, so it is kept as simple as possible.

use crate::{Arithmetic, Cancel, Comparison, Quantifier, Signature, Sort, Structure, Term, Ticks, Value, Var};

/// About what it takes to visit one subterm.
const TICKS_PER_VISIT: Ticks = Ticks(10);
/// Asking whether to stop reads the time, which costs as much as several visits.
const VISITS_PER_POLL: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EvalError {
    #[error("a quantifier over int cannot be evaluated")]
    InfiniteQuantifier,
    #[error("a number does not fit in 64 bits")]
    Overflow,
    #[error("the variable {0} has no value")]
    Unbound(String),
    #[error("the formula reads state {0}, which does not exist")]
    MissingState(usize),
    /// Says nothing about the formula.
    #[error("the evaluation was stopped")]
    Stopped,
}

/// Whether a closed formula is true of consecutive `states`, which share one universe.
pub fn holds(signature: &Signature, states: &[Structure], formula: &Term, cancel: &Cancel) -> Result<bool, EvalError> {
    Ok(evaluate(signature, states, &[], formula, cancel)? != 0)
}

/// The value of a term, given the values of its free variables by id.
///
/// A short evaluation finishes even if `cancel` says stop, so a caller that makes very many must ask it too.
pub fn evaluate(
    signature: &Signature,
    states: &[Structure],
    bindings: &[(u32, Value)],
    term: &Term,
    cancel: &Cancel,
) -> Result<Value, EvalError> {
    let mut evaluator = Evaluator { signature, states, bindings: bindings.to_vec(), cancel, visits: 0 };
    let value = evaluator.value(term);
    evaluator.spend_visits();
    value
}

struct Evaluator<'a> {
    signature: &'a Signature,
    states: &'a [Structure],
    bindings: Vec<(u32, Value)>,
    cancel: &'a Cancel,
    /// Those not yet spent as ticks.
    visits: usize,
}

impl<'a> Evaluator<'a> {
    fn value(&mut self, term: &Term) -> Result<Value, EvalError> {
        self.count_visit()?;
        Ok(match term {
            Term::Bool(value) => Value::from(*value),
            Term::Int(value) => *value,
            Term::Var(var) => {
                let binding = self.bindings.iter().rev().find(|(id, _)| *id == var.id);
                binding.ok_or_else(|| EvalError::Unbound(var.name.to_string()))?.1
            }
            Term::App { symbol, state, arguments } => {
                let state = self.state(*state)?;
                let mut index = 0;
                for (argument, &sort) in arguments.iter().zip(&self.signature.symbols[*symbol].arguments) {
                    index = index * state.sizes[sort] + self.value(argument)? as usize;
                }
                state.tables[*symbol][index]
            }
            Term::Not(inner) => Value::from(!self.truth(inner)?),
            Term::And(parts) => Value::from(!self.some_is(parts, false)?),
            Term::Or(parts) => Value::from(self.some_is(parts, true)?),
            Term::Implies(a, b) => Value::from(!self.truth(a)? || self.truth(b)?),
            Term::Equal(a, b) => Value::from(self.value(a)? == self.value(b)?),
            Term::Ite(condition, then, otherwise) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                self.value(branch)?
            }
            Term::Arithmetic(op, a, b) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                match op {
                    Arithmetic::Add => a.checked_add(b),
                    Arithmetic::Subtract => a.checked_sub(b),
                    Arithmetic::Multiply => a.checked_mul(b),
                }
                .ok_or(EvalError::Overflow)?
            }
            Term::Compare(op, a, b) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                Value::from(match op {
                    Comparison::Less => a < b,
                    Comparison::LessOrEqual => a <= b,
                    Comparison::Greater => a > b,
                    Comparison::GreaterOrEqual => a >= b,
                })
            }
            Term::Quantified(quantifier, vars, body) => {
                let wanted = *quantifier == Quantifier::Exists;
                Value::from(self.some_assignment_gives(vars, body, wanted)? == wanted)
            }
        })
    }

    fn count_visit(&mut self) -> Result<(), EvalError> {
        self.visits += 1;
        if self.visits == VISITS_PER_POLL {
            self.spend_visits();
            if self.cancel.is_stopped() {
                return Err(EvalError::Stopped);
            }
        }
        Ok(())
    }

    fn spend_visits(&mut self) {
        (TICKS_PER_VISIT * std::mem::take(&mut self.visits)).spend();
    }

    fn state(&self, index: usize) -> Result<&'a Structure, EvalError> {
        self.states.get(index).ok_or(EvalError::MissingState(index))
    }

    fn truth(&mut self, formula: &Term) -> Result<bool, EvalError> {
        Ok(self.value(formula)? != 0)
    }

    fn some_is(&mut self, parts: &[Term], wanted: bool) -> Result<bool, EvalError> {
        for part in parts {
            if self.truth(part)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn some_assignment_gives(&mut self, vars: &[Var], body: &Term, wanted: bool) -> Result<bool, EvalError> {
        let Some((var, rest)) = vars.split_first() else {
            return Ok(self.truth(body)? == wanted);
        };
        let size = match var.sort {
            Sort::Bool => 2,
            Sort::Int => return Err(EvalError::InfiniteQuantifier),
            Sort::Named(sort) => self.state(0)?.sizes[sort],
        };
        for element in 0..size {
            self.bindings.push((var.id, element as Value));
            let found = self.some_assignment_gives(rest, body, wanted);
            self.bindings.pop();
            if found? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// True, but only once every assignment has been tried.
    fn tautology(variables: u32) -> Term {
        Term::forall(
            (0..variables).map(|id| Var { id, sort: Sort::Bool, name: "B".into() }).collect(),
            Term::Bool(true),
        )
    }

    #[test]
    fn a_long_evaluation_stops_with_no_value() {
        let budget = Cancel::default().within(Ticks::millions(1));
        assert_eq!(holds(&Signature::default(), &[], &tautology(64), &budget), Err(EvalError::Stopped));
    }

    #[test]
    fn every_visit_is_spent() {
        let began = Ticks::now();
        assert_eq!(holds(&Signature::default(), &[], &tautology(13), &Cancel::default()), Ok(true));
        assert_eq!(began.elapsed(), TICKS_PER_VISIT * (1 + (1 << 13)));
    }
}
