//! Replays a trace with the plain evaluator, so that no solver's word is taken for it.

use crate::{Cancel, EvalError, Signature, Sort, Step, Structure, System, Term, Trace, Value, evaluate};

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
    #[error("step {0} is not one that the trace block asks for")]
    Call(usize),
    #[error("state {0} breaks an assumption")]
    Assumption(usize),
    #[error("the last state satisfies the claim")]
    NoViolation,
    #[error(transparent)]
    Eval(#[from] EvalError),
}

/// Says whether a formula is true of some states, given the values of its free variables.
pub type Judge = fn(&Signature, &[Structure], &[(u32, Value)], &Term, &Cancel) -> Result<bool, EvalError>;

const EVALUATOR: Judge =
    |signature, states, bindings, formula, cancel| Ok(evaluate(signature, states, bindings, formula, cancel)? != 0);

/// A replay under way. Only [`Replay::finish`] says that the trace is good.
#[must_use]
pub struct Replay<'a> {
    system: &'a System,
    trace: &'a Trace,
    judge: Judge,
    cancel: &'a Cancel,
    /// A formula was passed over, since it has a quantifier over `int`. The others are still checked.
    has_gap: bool,
}

impl<'a> Replay<'a> {
    /// Checks that `trace` has `states` states, that each satisfies the axioms and derived relations, and that each
    /// step is one of its transition. The states of a theorem have no steps between them.
    pub fn start(
        system: &'a System,
        trace: &'a Trace,
        states: usize,
        judge: Judge,
        cancel: &'a Cancel,
    ) -> Result<Self, ReplayError> {
        if trace.states.len() != states || !fits(system, trace) {
            return Err(ReplayError::Malformed);
        }
        let mut replay = Self { system, trace, judge, cancel, has_gap: false };
        for state in 0..states {
            for formula in system.axioms.iter().chain(&system.derived) {
                replay.require(state, formula, ReplayError::Background(state))?;
            }
        }
        for (index, step) in trace.steps.iter().enumerate() {
            let body = system.transitions[step.transition].framed_body(&system.signature);
            replay.require_of_step(index, &body, ReplayError::Step(index))?;
        }
        Ok(replay)
    }

    pub fn require_initial(&mut self) -> Result<(), ReplayError> {
        self.system.inits.iter().try_for_each(|init| self.require(0, init, ReplayError::NotInitial))
    }

    /// Requires a closed formula to be true, with `state` as its state 0.
    pub fn require(&mut self, state: usize, formula: &Term, otherwise: ReplayError) -> Result<(), ReplayError> {
        self.judge(state, &[], formula, otherwise)
    }

    /// Requires a formula over a step's two states and its transition's parameters to be true.
    pub fn require_of_step(&mut self, index: usize, formula: &Term, otherwise: ReplayError) -> Result<(), ReplayError> {
        let Step { transition, arguments } = &self.trace.steps[index];
        let parameters = self.system.transitions[*transition].parameters.iter().map(|var| var.id);
        let bindings: Vec<(u32, Value)> = parameters.zip(arguments.iter().copied()).collect();
        self.judge(index, &bindings, formula, otherwise)
    }

    pub fn finish(self) -> Result<(), ReplayError> {
        if self.has_gap { Err(EvalError::InfiniteQuantifier.into()) } else { Ok(()) }
    }

    fn judge(
        &mut self,
        state: usize,
        bindings: &[(u32, Value)],
        formula: &Term,
        otherwise: ReplayError,
    ) -> Result<(), ReplayError> {
        match (self.judge)(&self.system.signature, &self.trace.states[state..], bindings, formula, self.cancel) {
            Ok(false) => return Err(otherwise),
            Ok(true) => {}
            Err(EvalError::InfiniteQuantifier) => self.has_gap = true,
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

impl System {
    /// Checks that `trace` is an execution from an initial state and ends where `claim` is false.
    pub fn replay_violation(&self, trace: &Trace, claim: &Term, cancel: &Cancel) -> Result<(), ReplayError> {
        self.replay_violation_by(EVALUATOR, trace, claim, cancel)
    }

    /// The same, with a judge that may know more than the plain evaluator.
    pub fn replay_violation_by(
        &self,
        judge: Judge,
        trace: &Trace,
        claim: &Term,
        cancel: &Cancel,
    ) -> Result<(), ReplayError> {
        let mut replay = Replay::start(self, trace, trace.steps.len() + 1, judge, cancel)?;
        replay.require_initial()?;
        replay.require(trace.steps.len(), &claim.clone().negate(), ReplayError::NoViolation)?;
        replay.finish()
    }

    /// Checks that `trace` is an execution. The first state may be any.
    pub fn replay_steps(&self, trace: &Trace, cancel: &Cancel) -> Result<(), ReplayError> {
        Replay::start(self, trace, trace.steps.len() + 1, EVALUATOR, cancel)?.finish()
    }
}

/// Whether the trace has one universe, one value for each immutable symbol, and all values in range.
fn fits(system: &System, trace: &Trace) -> bool {
    let Some(first) = trace.states.first() else {
        return false;
    };
    let (sizes, symbols) = (&first.sizes, &system.signature.symbols);
    let in_range = |sort: Sort, value: Value| sort.has(value, sizes);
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
        system.transitions.get(step.transition).is_some_and(|it| {
            it.parameters.len() == step.arguments.len()
                && (it.parameters.iter().zip(&step.arguments)).all(|(var, &value)| in_range(var.sort, value))
        })
    };
    sizes.len() == system.signature.sorts.len()
        && !sizes.contains(&0)
        && (trace.steps.is_empty() || trace.states.len() == trace.steps.len() + 1)
        && trace.states.iter().all(state_fits)
        && trace.steps.iter().all(step_fits)
}
