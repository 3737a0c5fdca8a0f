//! Transition systems and their executions.

use serde::{Deserialize, Serialize};

use crate::{Cancel, EvalError, Mutability, Signature, Sort, Structure, SymbolId, Term, Value, Var, evaluate, holds};

/// Every formula is closed, but for a transition's parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct System {
    pub signature: Signature,
    /// Over immutable symbols.
    pub axioms: Vec<Term>,
    /// The formulas of the derived relations, which hold in every state.
    pub derived: Vec<Term>,
    pub inits: Vec<Term>,
    pub transitions: Vec<Transition>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Transition {
    pub name: String,
    pub parameters: Vec<Var>,
    pub modifies: Vec<SymbolId>,
    /// Over states 0 and 1, without the frame.
    pub body: Term,
}

/// A `safety` or `invariant` declaration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    pub name: Option<String>,
    pub is_safety: bool,
    pub formula: Term,
}

/// States over one universe, with `steps[i]` between `states[i]` and `states[i + 1]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Trace {
    pub states: Vec<Structure>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// An index into [`System::transitions`].
    pub transition: usize,
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReplayError {
    #[error("the trace does not fit the model's signature")]
    Malformed,
    #[error("state {0} breaks an axiom or a derived relation")]
    Background(usize),
    #[error("the first state is not initial")]
    NotInitial,
    #[error("step {0} is not a step of its transition")]
    Step(usize),
    #[error("the last state satisfies the claim")]
    NoViolation,
    #[error(transparent)]
    Eval(#[from] EvalError),
}

impl Transition {
    /// The mutable symbols that this transition leaves alone.
    pub fn framed<'a>(&'a self, signature: &'a Signature) -> impl Iterator<Item = SymbolId> + 'a {
        (0..signature.symbols.len())
            .filter(|id| signature.symbols[*id].mutability == Mutability::Mutable && !self.modifies.contains(id))
    }

    /// The body and the frame, with the parameters free.
    pub fn framed_body(&self, signature: &Signature) -> Term {
        let frame = self.framed(signature).map(|symbol| {
            let vars: Vec<Var> = (signature.symbols[symbol].arguments.iter().zip(0..))
                .map(|(&sort, id)| Var { id, sort: Sort::Named(sort), name: format!("X{id}").into() })
                .collect();
            let at = |state: usize| Term::app(symbol, state, vars.iter().cloned().map(Term::Var).collect());
            let unchanged = at(1).equals(at(0));
            Term::forall(vars, unchanged)
        });
        Term::and(std::iter::once(self.body.clone()).chain(frame))
    }
}

impl System {
    /// Checks that `trace` is an execution from an initial state and ends where `claim` is false.
    pub fn replay_violation(&self, trace: &Trace, claim: &Term, cancel: &Cancel) -> Result<(), ReplayError> {
        self.replay_steps(trace, cancel)?;
        for init in &self.inits {
            if !holds(&self.signature, &trace.states, init, cancel)? {
                return Err(ReplayError::NotInitial);
            }
        }
        if holds(&self.signature, &trace.states[trace.steps.len()..], claim, cancel)? {
            return Err(ReplayError::NoViolation);
        }
        Ok(())
    }

    /// Checks every state against the axioms and derived relations, and every step against its
    /// transition. The first state may be any.
    pub fn replay_steps(&self, trace: &Trace, cancel: &Cancel) -> Result<(), ReplayError> {
        if !self.fits(trace) {
            return Err(ReplayError::Malformed);
        }
        for index in 0..trace.states.len() {
            for formula in self.axioms.iter().chain(&self.derived) {
                if !holds(&self.signature, &trace.states[index..], formula, cancel)? {
                    return Err(ReplayError::Background(index));
                }
            }
        }
        for (index, step) in trace.steps.iter().enumerate() {
            let transition = &self.transitions[step.transition];
            let bindings: Vec<(u32, Value)> =
                (transition.parameters.iter().map(|var| var.id)).zip(step.arguments.iter().copied()).collect();
            let body = transition.framed_body(&self.signature);
            if evaluate(&self.signature, &trace.states[index..], &bindings, &body, cancel)? == 0 {
                return Err(ReplayError::Step(index));
            }
        }
        Ok(())
    }

    /// Whether the trace has one universe, one value for each immutable symbol, and all values in range.
    fn fits(&self, trace: &Trace) -> bool {
        let Some(first) = trace.states.first() else {
            return false;
        };
        let (sizes, symbols) = (&first.sizes, &self.signature.symbols);
        let in_range = |sort: Sort, value: Value| match sort {
            Sort::Bool => (0..2).contains(&value),
            Sort::Int => true,
            Sort::Named(sort) => (0..sizes[sort] as Value).contains(&value),
        };
        let state_fits = |state: &Structure| {
            state.sizes == *sizes
                && state.tables.len() == symbols.len()
                && (symbols.iter().zip(&state.tables).zip(&first.tables)).all(|((symbol, table), initial)| {
                    table.len() == symbol.arguments.iter().map(|&sort| sizes[sort]).product::<usize>()
                        && table.iter().all(|&value| in_range(symbol.result, value))
                        && (symbol.is_mutable() || table == initial)
                })
        };
        let step_fits = |step: &Step| {
            self.transitions.get(step.transition).is_some_and(|it| {
                it.parameters.len() == step.arguments.len()
                    && (it.parameters.iter().zip(&step.arguments)).all(|(var, &value)| in_range(var.sort, value))
            })
        };
        sizes.len() == self.signature.sorts.len()
            && !sizes.contains(&0)
            && trace.states.len() == trace.steps.len() + 1
            && trace.states.iter().all(state_fits)
            && trace.steps.iter().all(step_fits)
    }
}
