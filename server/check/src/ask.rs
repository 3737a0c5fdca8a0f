//! Putting implications about a system to the solver.

use std::ops::Deref;

use itertools::Itertools;
use pyv_logic::{Cancel, EvalError, Mutability, ReplayError, Step, System, Term, Ticks, Trace, Transition};
use pyv_solve::{Answer, Query, Refutation, Witness};
use serde::{Deserialize, Serialize};

use crate::{Certified, Settings, Status, replay};

/// After this, a counterexample is shown as small as it has become.
const SHRINK_WORK: Ticks = Ticks::millions(5000);

/// The indices, in order, of the hypotheses that a proof rests on.
///
/// Only this file makes one, from a solver's evidence, so nothing can be said to hold without that.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Support(Vec<usize>);

impl Deref for Support {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.0
    }
}

impl From<Refutation> for Support {
    fn from(refutation: Refutation) -> Self {
        Self(refutation.used().to_vec())
    }
}

/// A `sat trace` holds by its witness, and on no hypothesis.
impl From<&Witness> for Support {
    fn from(_: &Witness) -> Self {
        Self(Vec::new())
    }
}

impl Support {
    /// Of any initiation in a certified proof, since those have no hypotheses.
    pub(crate) fn of_initiation(_: &Certified) -> Self {
        Self(Vec::new())
    }

    /// For a proof whose hypothesis `i` is `places[i]` of a longer list.
    pub(crate) fn among(&self, places: &[usize]) -> Self {
        Self(self.iter().map(|&index| places[index]).sorted().collect())
    }

    fn extend(&mut self, more: &[usize]) {
        self.0 = self.iter().merge(more).copied().dedup().collect();
    }
}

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

/// Why a solver's trace may not be shown, given how its replay went.
pub(crate) fn objection(replay: Result<(), ReplayError>) -> Option<String> {
    match replay {
        Ok(()) => None,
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
        if self.settings.shrink { pyv_solve::shrink(query, witness, &self.cancel.within(SHRINK_WORK)) } else { witness }
    }

    /// Proves the conjunction of `goals`, one at a time, which is far easier for a solver.
    pub fn prove(&self, implication: &Implication, goals: &[Term]) -> Status {
        if goals.is_empty() {
            return Status::Holds { used: Support(Vec::new()) };
        }
        let &Implication { system, states, transition, given, hypotheses } = implication;
        let signature = &system.signature;
        let step = transition.map(|index| &system.transitions[index]);
        let free = step.map_or(&[][..], |it| &it.parameters);
        let mut formulas = background(system, states);
        formulas.extend(given.iter().cloned().chain(step.map(|it| it.framed_body(signature))));
        let mut used = Support(Vec::new());
        for goal in goals {
            formulas.push(goal.clone().negate());
            let answer = self.solve(&Query { signature, states, free, formulas: &formulas, hypotheses });
            formulas.pop();
            match answer {
                Answer::Unsat(refutation) => used.extend(refutation.used()),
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
        Status::Holds { used }
    }

    /// Whether `goal` holds after a transition from any state that satisfies `hypotheses`.
    pub fn prove_after(&self, system: &System, transition: usize, hypotheses: &[Term], goal: &Term) -> Status {
        // A part that is assumed, and that the transition cannot change, needs no solver.
        let assumed = hypotheses.iter().position(|it| it == goal);
        let (changing, kept): (Vec<Term>, Vec<Term>) = (goal.conjuncts().into_iter())
            .partition(|part| assumed.is_none() || can_change(system, &system.transitions[transition], part));
        let after = changing.iter().map(|part| part.shift(&system.signature, 1)).collect_vec();
        let implication = Implication { system, states: 2, transition: Some(transition), given: &[], hypotheses };
        let mut status = self.prove(&implication, &after);
        if let Status::Holds { used } = &mut status {
            used.extend(assumed.filter(|_| !kept.is_empty()).as_slice());
        }
        status
    }
}

fn can_change(system: &System, transition: &Transition, formula: &Term) -> bool {
    formula.contains(&|term| {
        matches!(term, Term::App { symbol, .. }
            if transition.modifies.contains(symbol) || system.signature.symbols[*symbol].mutability == Mutability::Derived)
    })
}
