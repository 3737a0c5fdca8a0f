//! What one try at a problem comes to.

use pyv_logic::EvalError;

use crate::Witness;
use crate::problem::Problem;

pub(crate) enum Outcome {
    Unsat(Vec<usize>),
    Sat(Witness),
    /// The budget ran out, with these hypotheses asserted.
    Stalled(Vec<usize>),
    /// A larger budget would not help.
    GaveUp(String),
}

/// Has the evaluator check a solver's model.
pub(crate) fn confirm(problem: &Problem, witness: Witness) -> Outcome {
    if !problem.can_evaluate(&witness.states[0].sizes) {
        return Outcome::GaveUp("the solver's model is too large to check".into());
    }
    for formula in problem.formulas.iter().chain(&problem.hypotheses) {
        match problem.holds(&witness, formula) {
            Ok(true) | Err(EvalError::InfiniteQuantifier) => {}
            Ok(false) => return Outcome::GaveUp("the solver's model does not satisfy the query".into()),
            Err(error) => return Outcome::GaveUp(error.to_string()),
        }
    }
    Outcome::Sat(witness)
}
