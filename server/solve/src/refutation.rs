//! The one kind of evidence that a query has no model.

use pyv_logic::{Cancel, Ticks};
use pyv_recheck::{Checked, Fault, Proof, Statement};

use crate::outcome::Outcome;
use crate::problem::size;
use crate::{Query, cvc5, z3};

/// For the second check to read a node of a step, and for Z3 to reason about it.
const TICKS_PER_NODE: Ticks = Ticks(1500);

/// Made only of an answer by Z3 or cvc5, or of a proof that has passed the second check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    used: Vec<usize>,
}

impl Refutation {
    /// The indices, in order, of hypotheses that suffice.
    pub fn used(&self) -> &[usize] {
        &self.used
    }
}

impl From<z3::Core> for Refutation {
    fn from(core: z3::Core) -> Self {
        Self { used: core.hypotheses() }
    }
}

impl From<cvc5::Core> for Refutation {
    fn from(core: cvc5::Core) -> Self {
        Self { used: core.hypotheses() }
    }
}

impl From<Checked> for Refutation {
    fn from(checked: Checked) -> Self {
        Self { used: checked.hypotheses().to_vec() }
    }
}

pub(crate) fn statement(query: &Query) -> Statement {
    let &Query { signature, free, formulas, hypotheses, .. } = query;
    Statement {
        signature: signature.clone(),
        free: free.into(),
        formulas: formulas.into(),
        hypotheses: hypotheses.into(),
    }
}

/// For a job on a solver thread.
pub(crate) fn second_check(statement: &Statement, proof: &Proof, cancel: &Cancel) -> Result<Checked, Outcome> {
    let verdict = pyv_recheck::check(statement, proof, z3::affordable(u32::MAX, cancel));
    match verdict {
        Ok(checked) => {
            let ground = checked.ground();
            (TICKS_PER_NODE * ground.premises.iter().chain(&ground.axioms).map(size).sum()).spend();
            Ok(checked)
        }
        Err(Fault::Undecided) => {
            cancel.work_left().unwrap_or_default().spend();
            Err(Outcome::GaveUp(Fault::Undecided.to_string()))
        }
        Err(fault) => Err(Outcome::Faulty(fault)),
    }
}
