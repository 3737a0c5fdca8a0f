//! The one kind of evidence that a query has no model.

use crate::{cvc5, z3};

/// Made only of what Z3 or cvc5 answered. Each of those types has one maker, in the file that asks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refutation {
    used: Vec<usize>,
}

impl Refutation {
    /// The indices, in order, of hypotheses that suffice.
    pub fn used(&self) -> &[usize] {
        &self.used
    }

    pub(crate) fn unchecked(used: Vec<usize>) -> Self {
        Self { used }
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
