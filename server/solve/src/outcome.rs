//! What one try at a problem comes to.

use pyv_logic::{Cancel, EvalError};
use pyv_recheck::Fault;

use crate::problem::Problem;
use crate::{Refutation, Witness, z3};

pub(crate) enum Outcome {
    Unsat(Refutation),
    Sat(Witness),
    /// The budget ran out, with these hypotheses asserted.
    Stalled(Vec<usize>),
    /// A larger budget would not help.
    GaveUp(String),
    /// Our own prover's refutation failed the second check.
    Faulty(Fault),
}

impl Outcome {
    /// With no hypotheses worth remembering.
    pub const STALLED: Self = Self::Stalled(Vec::new());
}

impl From<EvalError> for Outcome {
    fn from(error: EvalError) -> Self {
        match error {
            EvalError::Stopped => Self::STALLED,
            error => Self::GaveUp(format!("the solver's model cannot be checked: {error}")),
        }
    }
}

/// Checks a solver's model against every formula and hypothesis.
pub(crate) fn confirm(problem: &Problem, witness: Witness, cancel: &Cancel) -> Outcome {
    if !problem.can_evaluate(&witness.states[0].sizes) {
        return Outcome::GaveUp("the solver's model is too large to check".into());
    }
    let bindings = problem.bindings(&witness);
    for formula in problem.formulas.iter().chain(&problem.hypotheses) {
        match z3::holds_here(&problem.signature, &witness.states, &bindings, formula, cancel) {
            Ok(true) => {}
            Ok(false) => return Outcome::GaveUp("the solver's model does not satisfy the query".into()),
            Err(error) => return error.into(),
        }
    }
    Outcome::Sat(witness)
}
