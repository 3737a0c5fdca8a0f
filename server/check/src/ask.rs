//! Putting implications about a system to the solver.

use std::time::Duration;

use itertools::Itertools;
use pyv_logic::{Cancel, EvalError, ReplayError, Step, System, Term, Trace};
use pyv_solve::{Answer, Query, Witness};

use crate::{Settings, Status, replay};

/// After this, a counterexample is shown as small as it has become.
const SHRINK_TIME: Duration = Duration::from_secs(5);

pub(crate) struct Asker<'a> {
    pub settings: Settings,
    pub cancel: &'a Cancel,
    /// Limits the search for an answer, but not the shrinking of one.
    pub slice: Cancel,
    pub expects_model: bool,
}

/// Do the background, the transition if any, `given` and the hypotheses imply the goal?
pub(crate) struct Implication<'a> {
    pub system: &'a System,
    pub states: usize,
    pub transition: Option<usize>,
    pub given: &'a [Term],
    pub hypotheses: &'a [Term],
}

/// The axioms, and the derived relations in each state.
pub(crate) fn background(system: &System, states: usize) -> Vec<Term> {
    let derived = (0..states).cartesian_product(&system.derived).map(|(state, it)| it.shift(&system.signature, state));
    system.axioms.iter().cloned().chain(derived).collect()
}

/// The evaluator's objection to a solver's trace, if it has one. It cannot judge quantifiers over `int`.
pub(crate) fn objection(replay: Result<(), ReplayError>) -> Option<String> {
    match replay {
        Ok(()) | Err(ReplayError::Eval(EvalError::InfiniteQuantifier)) => None,
        Err(ReplayError::Eval(EvalError::Stopped)) => Some("stopped while replaying a counterexample".into()),
        Err(error) => Some(format!("the solver's counterexample does not replay: {error}")),
    }
}

impl<'a> Asker<'a> {
    pub fn new(settings: Settings, cancel: &'a Cancel) -> Self {
        Self { settings, cancel, slice: cancel.clone(), expects_model: false }
    }

    pub fn solve(&self, query: &Query) -> Answer {
        let settings = pyv_solve::Settings { seed: self.settings.seed, eager: self.settings.eager };
        let solve = if self.expects_model { pyv_solve::solve_expecting_model } else { pyv_solve::solve };
        solve(query, settings, &self.slice)
    }

    pub fn shrink(&self, query: &Query, witness: Witness) -> Witness {
        if self.settings.shrink {
            pyv_solve::shrink(query, witness, &self.cancel.child(Some(SHRINK_TIME)))
        } else {
            witness
        }
    }

    /// Proves the conjunction of `goals`, one at a time, which is far easier for a solver.
    pub fn prove(&self, implication: &Implication, goals: &[Term]) -> Status {
        let &Implication { system, states, transition, given, hypotheses } = implication;
        let signature = &system.signature;
        let step = transition.map(|index| &system.transitions[index]);
        let free = step.map_or(&[][..], |it| &it.parameters);
        let mut formulas = background(system, states);
        formulas.extend(given.iter().cloned().chain(step.map(|it| it.framed_body(signature))));
        let mut used = Vec::new();
        for goal in goals {
            formulas.push(goal.clone().negate());
            let answer = self.solve(&Query { signature, states, free, formulas: &formulas, hypotheses });
            formulas.pop();
            match answer {
                Answer::Unsat(core) => used.extend(core),
                Answer::Unknown(reason) => return Status::Unknown(reason),
                Answer::Cancelled => return Status::Cancelled,
                Answer::Sat(witness) => {
                    formulas.push(Term::and(goals.iter().cloned()).negate());
                    let query = Query { signature, states, free, formulas: &formulas, hypotheses };
                    let Witness { states, values } = self.shrink(&query, witness);
                    let steps = transition.map(|transition| Step { transition, arguments: values }).into_iter();
                    let trace = Trace { states, steps: steps.collect() };
                    return match objection(replay::refutation(implication, goals, &trace, self.cancel)) {
                        Some(reason) => Status::Unknown(reason),
                        None => Status::Fails(Some(trace)),
                    };
                }
            }
        }
        Status::Holds { used: used.into_iter().sorted().dedup().collect() }
    }
}
